package io.startrail.retrieval.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.addresses.IpText;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.MalformedException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ScopedUrlTest {
  @ParameterizedTest
  @CsvSource({
    "/dns4/A.example/tcp/443/https, https://a.example",
    "/dns/a.example/tls/http, https://a.example",
    "/ip6/2001:db8::1/tcp/8443/tls/http, https://[2001:db8::1]:8443",
    "/ip4/192.0.2.1/tcp/443/tls/sni/a.example/http, https://a.example",
    "/ip4/192.0.2.1/tcp/80/http/http-path/%2Fa%2Fb%2F, http://192.0.2.1/a/b",
    "/dns/a.example/https/http-path/a%0D%0AHost%3Fx%23, https://a.example/a%0D%0AHost%3Fx%23",
    "/dns/a.example/tcp/443/wss, null",
    "/dns/*.example/tcp/443/https, null",
    "/dns/a.example/tcp/0/https, null"
  })
  void aMultiaddrGivesItsUrl(String address, String url) {
    assertThat(String.valueOf(ScopedUrl.of(Multiaddr.parse(address), Scope.PUBLIC))).isEqualTo(url);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a.example",
        "ftp://a.example",
        "https://",
        "https://me:secret@a.example",
        "https://a.example:70000",
        "https://a.example/?x",
        "https://a.example/a b",
        "http://2130706433"
      })
  void otherTextIsRefused(String text) {
    assertThatThrownBy(() -> ScopedUrl.parse(text)).isInstanceOf(MalformedException.class);
  }

  @Test
  void aRedirectHasTheRightsOfTheServerThatSentItAndNotTheOperators() {
    ScopedUrl configured = ScopedUrl.parse("HTTP://a.example/base/").withPath("/base/ipfs/x?y");

    assertThat(configured.follow("//b.example:81/z?q", Scope.PUBLIC))
        .isEqualTo(new ScopedUrl(false, "b.example", 81, "/z?q", null, Scope.PUBLIC));
    assertThat(configured.follow("z", Scope.PRIVATE))
        .isEqualTo(new ScopedUrl(false, "a.example", 80, "/base/ipfs/z", null, Scope.PRIVATE));
    assertThat(configured.follow("https://10.0.0.1", Scope.PUBLIC).ip())
        .isEqualTo(IpText.parse("10.0.0.1"));
  }
}
