package io.startrail.testbed.crowd;

import java.util.List;

/** The JVM flags of {@code startrail node}, so that a trial measures the node as users run it. */
public final class NodeFlags {
  public static final List<String> COMPILER =
      List.of(
          "-XX:Tier4InvocationThreshold=250000",
          "-XX:Tier4MinInvocationThreshold=30000",
          "-XX:Tier4CompileThreshold=750000",
          "-XX:Tier4BackEdgeThreshold=2000000",
          "-XX:CompileCommand=quiet",
          soon("com.sun.crypto.provider"),
          soon("sun.security.provider"),
          soon("sun.security.util.math"),
          soon("org.bouncycastle"),
          soon("io.startrail.agent.shaded.gateway"),
          soon("io.startrail.agent.shaded.http"),
          soon("io.startrail.agent.shaded.netty"),
          "-XX:+UnlockDiagnosticVMOptions",
          "-XX:-C1ProfileBranches",
          "-XX:-C1ProfileCheckcasts");

  public static final List<String> MEMORY =
      List.of(
          "-XX:InitialRAMPercentage=0",
          "-XX:+UseSerialGC",
          "-Dio.netty.leakDetection.level=disabled");

  /** What the CLI's manifest grants under {@code -jar}, for a node on a class path. */
  public static final List<String> OF_MANIFEST =
      List.of(
          "--enable-native-access=ALL-UNNAMED", "--add-exports=java.base/sun.nio.ch=ALL-UNNAMED");

  private NodeFlags() {}

  private static String soon(String javaPackage) {
    return "-XX:CompileCommand=CompileThresholdScaling," + javaPackage + ".*::*,0.02";
  }
}
