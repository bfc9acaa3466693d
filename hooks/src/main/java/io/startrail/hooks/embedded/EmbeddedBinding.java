package io.startrail.hooks.embedded;

import io.startrail.bitswap.Message;
import io.startrail.bitswap.PeerId;
import io.startrail.hooks.NodeListener;
import io.startrail.hooks.NodeListener.Hook;
import io.startrail.hooks.weave.Attached;
import io.startrail.hooks.weave.Binding;
import io.startrail.hooks.weave.HostApi;
import io.startrail.hooks.weave.Repos;
import io.startrail.hooks.weave.Surface;
import io.startrail.hooks.weave.Weave;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

public final class EmbeddedBinding implements Binding {
  @Override
  public String hostName() {
    return "embedded";
  }

  @Override
  public Set<String> wovenClasses() {
    return Set.of(Switchboard.NAME);
  }

  @Override
  public boolean runsNode(String className) {
    return true;
  }

  @Override
  public Surface surface() {
    return Switchboard.SURFACE;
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
  public void announced(Object node, Object[] arguments, HostApi api, NodeListener listener) {
    Path repo = api.call(Switchboard.REPO, node);
    if (repo == null) {
      return;
    }
    NodeListener.Node found = new NodeListener.Node(hostName(), repo, Set.of(Hook.values()));
    Attached cache = new Attached(listener, listener.started(found, new EmbeddedHost(api, node)));
    Weave.STOP.set(node, () -> detach(node, cache));
    EmbeddedAdvice.DEMAND.set(
        node,
        (peer, key) ->
            cache.guarded(
                "the DHT hook", () -> cache.tap().onGetProviders(PeerId.decode(peer), key)));
    EmbeddedAdvice.PROVIDES.set(
        node, key -> cache.guarded("the DHT hook", false, () -> cache.tap().provides(key)));
    EmbeddedAdvice.BITSWAP.set(
        node,
        (peer, frame) ->
            cache.guarded("the Bitswap hook", frame, () -> hostsShare(cache, peer, frame)));
    EmbeddedAdvice.DISCONNECT.set(node, peer -> cache.disconnected(() -> PeerId.decode(peer)));
  }

  @SuppressWarnings("ReferenceEquality") // The same instance is the tap's word for "untouched".
  private static byte[] hostsShare(Attached cache, byte[] peer, byte[] frame) {
    Message message = cache.tap().listening() ? cache.decode(frame) : null;
    if (message == null) {
      return frame;
    }
    Message left = cache.tap().onBitswap(PeerId.decode(peer), message);
    return left == message ? frame : left.encode();
  }

  private static void detach(Object node, Attached cache) {
    Weave.STOP.set(node, null);
    EmbeddedAdvice.DEMAND.set(node, null);
    EmbeddedAdvice.PROVIDES.set(node, null);
    EmbeddedAdvice.BITSWAP.set(node, null);
    EmbeddedAdvice.DISCONNECT.set(node, null);
    cache.close();
  }
}
