package io.startrail.hooks.nabu.api;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.hooks.weave.HostApi;
import io.startrail.hooks.weave.Member;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Translates names of blocks and peers. Nabu knows a closed list of codecs and hash functions, and
 * has no way to name anything else: for those the answer is null.
 */
public final class Names {
  private static final int MAX_RECORDS = 64;
  private static final int MAX_ADDRESSES = 32;

  private final HostApi api;

  Names(HostApi api) {
    this.api = api;
  }

  public @Nullable Object cid(Cid cid) {
    return parseOrNull(Nabu.CID_OF, cid.toBytes());
  }

  public @Nullable Object multihash(Multihash multihash) {
    return parseOrNull(Nabu.MULTIHASH_OF, multihash.toBytes());
  }

  public @Nullable Object multiaddr(String text) {
    return parseOrNull(Libp2p.MULTIADDR_OF, text);
  }

  public List<Long> codecs() {
    return Arrays.stream(api.classOf(Nabu.CODEC).getEnumConstants())
        .map(codec -> api.call(Nabu.CODEC_NUMBER, codec))
        .toList();
  }

  public Object hostsPeer(PeerId peer) {
    return api.call(Libp2p.PEER_ID_OF, peer.toBytes());
  }

  public PeerId peer(Object hostsPeer) {
    return PeerId.decode(api.call(Libp2p.PEER_ID_BYTES, hostsPeer));
  }

  public List<Provider> providers(Collection<Object> records) {
    return records.stream().limit(MAX_RECORDS).map(this::provider).toList();
  }

  private Provider provider(Object record) {
    return new Provider(
        PeerId.decode(api.call(Nabu.MULTIHASH_BYTES, api.call(Nabu.RECORD_PEER, record))),
        api.call(Nabu.RECORD_ADDRESSES, record).stream()
            .limit(MAX_ADDRESSES)
            .map(Object::toString)
            .toList());
  }

  private @Nullable Object parseOrNull(Member<Object> parser, Object input) {
    try {
      return api.call(parser, input);
    } catch (RuntimeException e) {
      return null;
    }
  }
}
