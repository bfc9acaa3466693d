package io.startrail.node;

import io.startrail.common.LogLines;
import io.startrail.config.Home;
import io.startrail.config.Overrides;
import io.startrail.node.loop.NettyWarnings;
import java.io.IOException;
import java.nio.file.InvalidPathException;

/** Runs a node until the process is stopped. */
public final class Main {
  private Main() {}

  public static void main(String[] args) throws InterruptedException {
    boolean isPublic = args.length == 3 && args[2].equals("--public");
    if ((args.length != 2 && !isPublic) || !args[0].equals("--repo")) {
      System.err.println("usage: " + Main.class.getName() + " --repo DIR [--public]");
      System.exit(2);
    }
    NettyWarnings.avoid();
    try {
      NodeBuilder builder =
          Node.builder()
              .repo(Home.ofThisProcess().expand(args[1]))
              .overrides(Overrides.ofThisProcess());
      Node node = (isPublic ? builder.joinPublicNetwork() : builder).start();
      Runtime.getRuntime().addShutdownHook(new Thread(node::close, "node-shutdown"));
      node.addresses().forEach(address -> System.out.println("listening " + address));
      Thread.currentThread().join();
    } catch (IOException | InvalidPathException e) {
      LogLines.print("node: " + e.getMessage());
      System.exit(1);
    }
  }
}
