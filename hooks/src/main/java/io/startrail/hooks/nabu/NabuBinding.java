package io.startrail.hooks.nabu;

import io.startrail.hooks.NodeListener;
import io.startrail.hooks.nabu.api.Nabu;
import io.startrail.hooks.weave.Binding;
import io.startrail.hooks.weave.HostApi;
import io.startrail.hooks.weave.Surface;
import io.startrail.hooks.weave.Weave;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Says what to weave into Nabu, and attaches a {@link NabuNode} to each node that starts. */
public final class NabuBinding implements Binding {
  static final String HOST_NAME = "nabu";

  @Override
  public String hostName() {
    return HOST_NAME;
  }

  @Override
  public Set<String> wovenClasses() {
    return Set.of(
        Nabu.IPFS_CLASS,
        Nabu.PEER_CLASS,
        Nabu.DHT_CLASS,
        Nabu.DHT_ENGINE_CLASS,
        Nabu.BITSWAP_ENGINE_CLASS,
        Nabu.BITSWAP_PROTOCOL_CLASS);
  }

  @Override
  public boolean runsNode(String className) {
    return className.equals(Nabu.IPFS_CLASS) || className.equals(Nabu.PEER_CLASS);
  }

  @Override
  public Surface surface() {
    return Nabu.SURFACE;
  }

  @Override
  public List<Weave> weaves() {
    return NabuAdvice.WEAVES;
  }

  @Override
  public Path presumedRepo() {
    return NabuRepos.presume();
  }

  @Override
  public void announced(
      @Nullable Object instance, Object[] arguments, HostApi api, NodeListener listener) {
    if (instance == null) {
      // The one static method that announces is buildBlockStore(config, repo, ...).
      NabuRepos.noteStore((Path) arguments[1]);
      return;
    }
    if (!Weave.STOP.isSet(instance)) {
      new NabuNode(api, instance, NabuRepos.takeForNode(listener), listener).attach();
    }
  }
}
