package io.startrail.node.transport.ws;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;
import io.startrail.addresses.IpText;
import io.startrail.addresses.Scope;
import io.startrail.node.transport.api.Endpoint;
import java.net.InetSocketAddress;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CallerAddressTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          127.0.0.1 |                    | false | 127.0.0.1 | LOOPBACK
          127.0.0.1 | 11.0.0.1           | true  | 11.0.0.1  | PUBLIC
          127.0.0.1 | 10.0.0.9, 2a00::1  | false | 2a00::1   | PUBLIC
          127.0.0.1 | 10.0.0.9           | false | 10.0.0.9  | PRIVATE
          127.0.0.1 | localhost          | false |           | PUBLIC
          127.0.0.1 |                    | true  |           | PUBLIC
          10.0.0.2  |                    | false | 10.0.0.2  | PRIVATE
          10.0.0.2  |                    | true  |           | PUBLIC
          10.0.0.2  | 127.0.0.1          | false |           | PUBLIC
          11.0.0.2  | 127.0.0.1          | true  | 11.0.0.2  | PUBLIC
          """)
  void aStrangerBehindAProxyOrAPageIsNotTakenForANeighbour(
      String socket, String forwarded, boolean isPage, String ip, Scope scope) {
    HttpRequest request = new DefaultHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.GET, "/");
    if (forwarded != null) {
      request.headers().add("X-Forwarded-For", forwarded);
    }
    if (isPage) {
      request.headers().add("Origin", "https://page.example");
    }

    Endpoint caller =
        CallerAddress.of(new InetSocketAddress(IpText.parse(socket), 9), request, false);

    assertThat(caller.ip()).isEqualTo(ip == null ? null : IpText.parse(ip));
    assertThat(caller.scope()).isEqualTo(scope);
  }
}
