package io.startrail.addresses;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.startrail.bitswap.Bases;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import java.math.BigInteger;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** The multiaddr protocols that IPFS peers use, each with its multicodec and its kind of value. */
enum AddressProtocol {
  IP4(4, Value.IP4),
  TCP(6, Value.PORT),
  IP6(41, Value.IP6),
  IP6ZONE(42, Value.NAME),
  IPCIDR(43, Value.BITS),
  DNS(53, Value.NAME),
  DNS4(54, Value.NAME),
  DNS6(55, Value.NAME),
  DNSADDR(56, Value.NAME),
  UDP(273, Value.PORT),
  WEBRTC_DIRECT(280, Value.NONE),
  WEBRTC(281, Value.NONE),
  P2P_CIRCUIT(290, Value.NONE),
  P2P(421, Value.PEER),
  HTTPS(443, Value.NONE),
  TLS(448, Value.NONE),
  SNI(449, Value.NAME),
  NOISE(454, Value.NONE),
  QUIC(460, Value.NONE),
  QUIC_V1(461, Value.NONE),
  WEBTRANSPORT(465, Value.NONE),
  CERTHASH(466, Value.HASH),
  WS(477, Value.NONE),
  WSS(478, Value.NONE),
  HTTP(480, Value.NONE),
  HTTP_PATH(481, Value.PATH);

  static final int PREFIXED = -1;

  private static final int SHA2_256 = 0x12;
  private static final int SHA2_256_BYTES = 32;
  private static final List<AddressProtocol> ALL = List.of(values());
  private static final Pattern NUMBER = Pattern.compile("[0-9]{1,9}");
  private static final Pattern ESCAPED = Pattern.compile("(?:[!-$&-~]|%\\p{XDigit}{2})++");
  private static final Pattern DOMAIN = Pattern.compile("[A-Za-z0-9_*.-]{1,254}");

  final int code;
  final Value value;
  final String label = name().toLowerCase(Locale.ROOT).replace('_', '-');

  AddressProtocol(int code, Value value) {
    this.code = code;
    this.value = value;
  }

  boolean isIp() {
    return this == IP4 || this == IP6;
  }

  boolean isName() {
    return this == DNS || this == DNS4 || this == DNS6 || this == DNSADDR;
  }

  static AddressProtocol named(String label) {
    return ALL.stream()
        .filter(protocol -> protocol.label.equals(label.equals("ipfs") ? "p2p" : label))
        .findFirst()
        .orElseThrow(() -> new MalformedException("/" + label + " is no known protocol"));
  }

  static AddressProtocol withCode(long code) {
    for (AddressProtocol protocol : ALL) {
      if (protocol.code == code) {
        return protocol;
      }
    }
    throw new MalformedException("no known protocol has the code " + code);
  }

  enum Value {
    NONE(0),
    IP4(4),
    IP6(16),
    PORT(2),
    BITS(1),
    NAME(PREFIXED),
    /** Percent-encoded in text, so that its slashes do not end it. */
    PATH(PREFIXED),
    PEER(PREFIXED),
    HASH(PREFIXED);

    /** In bytes. */
    final int size;

    Value(int size) {
      this.size = size;
    }

    byte[] parse(String text) {
      return switch (this) {
        case NONE -> new byte[0];
        case IP4 -> IpText.parse(text, 4);
        case IP6 -> IpText.parse(text, 6);
        case PORT -> {
          int port = number("port", text, 0xffff);
          yield new byte[] {(byte) (port >> 8), (byte) port};
        }
        case BITS -> new byte[] {(byte) number("mask", text, 128)};
        case NAME -> checkedName(text).getBytes(ISO_8859_1);
        case PATH -> unescape(text);
        case PEER -> PeerId.parse(text).toBytes();
        case HASH -> Bases.fromMultibase(text);
      };
    }

    void check(byte[] bytes) {
      if (this == NAME) {
        checkedName(format(bytes));
      } else if (this == PEER) {
        PeerId.decode(bytes);
      } else if (this == BITS || this == PATH) {
        parse(format(bytes));
      }
    }

    /** Refuses a value whose text {@link #parse} would not take. */
    void checkPrintable(byte[] bytes) {
      if (this == HASH) {
        parse(format(bytes));
      } else if (this == PEER && !isPeerId(Multihash.decode(bytes))) {
        throw new MalformedException("a peer's ID is its key, or the key's SHA-256 hash");
      }
    }

    String format(byte[] bytes) {
      return switch (this) {
        case NONE -> "";
        case IP4, IP6 -> IpText.format(bytes);
        case PORT, BITS -> new BigInteger(1, bytes).toString();
        case NAME -> new String(bytes, ISO_8859_1);
        case PATH -> URLEncoder.encode(new String(bytes, ISO_8859_1), ISO_8859_1);
        case PEER -> PeerId.decode(bytes).toString();
        case HASH -> "u" + Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
      };
    }

    private static byte[] unescape(String text) {
      if (!ESCAPED.matcher(text).matches()) {
        throw new MalformedException("an HTTP path is percent-encoded ASCII, and not empty");
      }
      return URLDecoder.decode(text, ISO_8859_1).getBytes(ISO_8859_1);
    }

    private static int number(String what, String text, int most) {
      if (!NUMBER.matcher(text).matches()) {
        throw new MalformedException(text + " is not a " + what);
      }
      if (Integer.parseInt(text) > most) {
        throw new MalformedException(what + " " + text + " is over " + most);
      }
      return Integer.parseInt(text);
    }

    private static boolean isPeerId(Multihash id) {
      return id.isIdentity() || (id.code() == SHA2_256 && id.digestLength() == SHA2_256_BYTES);
    }

    private static String checkedName(String text) {
      if (!DOMAIN.matcher(text).matches()) {
        throw new MalformedException("a name has 1 to 254 letters, digits, dots and hyphens");
      }
      return text;
    }
  }
}
