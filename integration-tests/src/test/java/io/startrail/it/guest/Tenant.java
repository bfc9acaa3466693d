package io.startrail.it.guest;

import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.util.List;
import java.util.logging.LogManager;
import javax.management.MBeanServerFactory;

/**
 * A program with habits that agents are known to break. Given a class path and a repo, it also runs
 * the embedded node in an isolated class loader. Each byte of input takes it one step further.
 */
public final class Tenant {
  public static final class OwnLogManager extends LogManager {}

  private Tenant() {}

  public static void main(String[] arguments) throws Exception {
    // The first use of java.util.logging decides this for good.
    System.setProperty("java.util.logging.manager", OwnLogManager.class.getName());
    System.out.println("log manager " + LogManager.getLogManager().getClass().getSimpleName());
    if (arguments.length > 0) {
      WeakReference<?> woven = runNode(Isolate.loaderOf(arguments[0]), Path.of(arguments[1]));
      while (woven.get() != null || !agentsThreads().isEmpty()) {
        System.gc();
        Thread.sleep(50);
      }
      System.out.println("the node and the agent's threads have gone");
      step();
    }
    System.out.println("threads " + agentsThreads());
    System.out.println("MBean servers " + MBeanServerFactory.findMBeanServer(null).size());
  }

  private static WeakReference<?> runNode(ClassLoader loader, Path repo) throws Exception {
    Class<?> type = loader.loadClass("io.startrail.node.Node");
    try (AutoCloseable node =
        (AutoCloseable) type.getMethod("start", Path.class).invoke(null, repo)) {
      System.out.println(
          "listening " + ((List<?>) type.getMethod("addresses").invoke(node)).get(0));
      step();
      System.out.println("running threads " + agentsThreads());
      return new WeakReference<>(type.getMethod("switchboard").invoke(node));
    }
  }

  private static void step() throws Exception {
    if (System.in.read() < 0) {
      throw new IllegalStateException("the input has ended");
    }
  }

  private static List<String> agentsThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().startsWith("startrail"))
        .map(thread -> thread.isDaemon() ? "daemon" : "NOT A DAEMON: " + thread.getName())
        .distinct()
        .toList();
  }
}
