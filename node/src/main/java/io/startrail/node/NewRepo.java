package io.startrail.node;

import io.startrail.config.Overrides;
import io.startrail.node.secure.Identity;
import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;

/** Creates a repo as a node's first start would, for a program with settings of its own. */
public final class NewRepo {
  private NewRepo() {}

  /**
   * A config that exists stays as it is.
   *
   * @param isPublic as {@link NodeBuilder#joinPublicNetwork}
   * @param sections more members for the config's top level, each as {@code "Name" : VALUE}
   */
  public static void create(Path directory, boolean isPublic, List<String> sections)
      throws IOException {
    Repo.open(directory, Identity.generate(new SecureRandom()), isPublic, sections, Overrides.NONE)
        .lock()
        .close();
  }
}
