package io.startrail.it.guest;

import io.startrail.it.harness.Checkout;
import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs a program in a class loader that sees the JDK and its own class path, and not the agent. */
public final class Isolate {
  private Isolate() {}

  /** What follows the JVM's flags on the command line. */
  public static String[] program(String classPath, String mainClass) {
    return new String[] {
      "-cp", Checkout.testClasses().toString(), Isolate.class.getName(), classPath, mainClass
    };
  }

  public static void main(String[] arguments) throws Exception {
    loaderOf(arguments[0])
        .loadClass(arguments[1])
        .getMethod("main", String[].class)
        .invoke(null, (Object) new String[0]);
  }

  static URLClassLoader loaderOf(String classPath) throws Exception {
    List<URL> urls = new ArrayList<>();
    for (String entry : classPath.split(File.pathSeparator, -1)) {
      urls.add(Path.of(entry).toUri().toURL());
    }
    return new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
  }
}
