package io.startrail.hooks.nabu;

import io.startrail.hooks.NodeListener;
import io.startrail.hooks.weave.Binding;
import io.startrail.hooks.weave.HostApi;
import io.startrail.hooks.weave.Member;
import io.startrail.hooks.weave.Surface;
import io.startrail.hooks.weave.Weave;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Asks Peergos for its repo, as it is about to start the node that {@link NabuBinding} attaches to.
 * It is a binding of its own so that a Peergos which has changed loses only this.
 */
public final class PeergosBinding implements Binding {
  private static final String LAUNCHER = "peergos.server.storage.IpfsWrapper";

  /** Loaded only once Peergos is. */
  private static final class Peergos {
    static final Surface SURFACE = new Surface();
    static final Surface.HostClass TYPE = SURFACE.type(LAUNCHER);

    /** Each overload takes Peergos's arguments first. */
    static final Member<Void> LAUNCH = TYPE.anyOverload("launch");

    static final Member<Path> REPO_OF =
        TYPE.staticMethod("java.nio.file.Path", "getIpfsDir", "peergos.server.util.Args");
  }

  @Override
  public String hostName() {
    return "peergos";
  }

  @Override
  public Set<String> wovenClasses() {
    return Set.of(LAUNCHER);
  }

  @Override
  public boolean runsNode(String className) {
    return false;
  }

  @Override
  public Surface surface() {
    return Peergos.SURFACE;
  }

  @Override
  public List<Weave> weaves() {
    return List.of(Weave.announcing(Peergos.LAUNCH));
  }

  @Override
  public Path presumedRepo() {
    return NabuRepos.presume();
  }

  @Override
  public void announced(
      @Nullable Object instance, Object[] arguments, HostApi api, NodeListener listener) {
    NabuRepos.noteProgram(api.call(Peergos.REPO_OF, arguments[0]));
  }
}
