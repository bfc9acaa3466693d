package io.startrail.hooks.embedded;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Tap;
import io.startrail.hooks.NodeListener;
import io.startrail.hooks.NodeListener.Hook;
import io.startrail.hooks.weave.Binding;
import io.startrail.hooks.weave.Guard;
import io.startrail.hooks.weave.HostApi;
import io.startrail.hooks.weave.Repos;
import io.startrail.hooks.weave.Share;
import io.startrail.hooks.weave.Surface;
import io.startrail.hooks.weave.Weave;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Says what to weave into the embedded node, and fills the hooks' slots when a node starts. */
public final class EmbeddedBinding implements Binding {
  @Override
  public String hostName() {
    return "embedded";
  }

  @Override
  public Set<String> wovenClasses() {
    return Set.of(EmbeddedSurface.NAME);
  }

  @Override
  public boolean runsNode(String className) {
    return true;
  }

  @Override
  public Surface surface() {
    return EmbeddedSurface.SURFACE;
  }

  @Override
  public List<Weave> weaves() {
    return EmbeddedAdvice.WEAVES;
  }

  @Override
  public Path presumedRepo() {
    return Repos.presume("--repo");
  }

  @Override
  public void announced(
      @Nullable Object instance, Object[] arguments, HostApi api, NodeListener listener) {
    Object node = Objects.requireNonNull(instance);
    Path repo = api.call(EmbeddedSurface.REPO, node);
    if (repo == null) {
      return;
    }
    NodeListener.Node found = new NodeListener.Node(hostName(), repo, Set.of(Hook.values()));
    NodeListener.Attachment attachment = listener.started(found, new EmbeddedHost(api, node));
    Tap tap = attachment.tap();
    Guard guard = new Guard(listener);
    Weave.STOP.set(node, () -> guard.run("stopping", () -> detach(node, attachment)));
    EmbeddedAdvice.DEMAND.set(
        node,
        (peer, key) ->
            guard.run("the DHT hook", () -> tap.onGetProviders(PeerId.decode(peer), key)));
    EmbeddedAdvice.PROVIDES.set(
        node, key -> guard.get("the DHT hook", false, () -> tap.provides(key)));
    EmbeddedAdvice.OTHERS.set(
        node, key -> guard.get("the DHT hook", List.of(), () -> otherProviders(tap, key)));
    EmbeddedAdvice.READ.set(
        node,
        (cid, own) -> guard.get("the read hook", own, () -> orCached(tap, Cid.decode(cid), own)));
    EmbeddedAdvice.BITSWAP.set(
        node,
        (peer, frame) -> guard.get("the Bitswap hook", frame, () -> hostsShare(tap, peer, frame)));
    EmbeddedAdvice.DISCONNECT.set(
        node,
        peer -> guard.run("the disconnect hook", () -> tap.onDisconnect(PeerId.decode(peer))));
  }

  private static List<Map.Entry<byte[], List<String>>> otherProviders(Tap tap, byte[] key) {
    return tap.otherProviders(key).stream()
        .map(other -> Map.entry(other.peer().toBytes(), other.addresses()))
        .toList();
  }

  /** Falls back on the cache if the node's own read finds nothing. */
  private static CompletableFuture<Optional<byte[]>> orCached(
      Tap tap, Cid cid, CompletableFuture<Optional<byte[]>> own) {
    if (!tap.provides(cid.multihash().toBytes())) {
      return own;
    }
    return own.thenCompose(
        stored ->
            stored.isPresent()
                ? own
                : tap.read(cid).thenApply(block -> Optional.ofNullable(block).map(Block::data)));
  }

  /** What the cache leaves of a Bitswap frame for the node, which is empty if it took all. */
  private static byte[] hostsShare(Tap tap, byte[] peer, byte[] frame) {
    Message message = tap.listening() ? Share.decode(tap, frame) : null;
    if (message == null) {
      return frame;
    }
    Share share = Share.of(tap, PeerId.decode(peer), message);
    return share.untouched() ? frame : share.left().encode();
  }

  private static void detach(Object node, NodeListener.Attachment attachment) {
    EmbeddedAdvice.WEAVES.forEach(weave -> weave.clear(node));
    attachment.close();
  }
}
