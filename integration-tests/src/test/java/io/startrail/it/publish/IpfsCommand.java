package io.startrail.it.publish;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Checkout;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Lab;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.KuboBuilder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The real {@code ipfs} command as a CI job has it: with an address, a token and no repo. */
record IpfsCommand(Lab lab, Machine machine, String api, String token) {
  IpfsCommand withToken(String another) {
    return new IpfsCommand(lab, machine, api, another);
  }

  ProcessBuilder command(String... arguments) {
    List<String> command = new ArrayList<>();
    command.add(KuboBuilder.findBinary(Checkout.root()).orElseThrow().toString());
    command.addAll(List.of(arguments));
    command.addAll(
        token.isEmpty() ? List.of("--api", api) : List.of("--api", api, "--api-auth", token));
    ProcessBuilder builder = new ProcessBuilder(machine.command(command));
    Map<String, String> environment = builder.environment();
    environment.keySet().removeIf(name -> name.toLowerCase(Locale.ROOT).endsWith("_proxy"));
    environment.put("IPFS_PATH", lab.directory().resolve("no-repo").toString());
    environment.put("IPFS_TELEMETRY", "off");
    return builder;
  }

  /** Gives its output. */
  String run(String... arguments) throws IOException, InterruptedException {
    return outputOf(lab.start("ipfs", command(arguments)));
  }

  /** Gives the error that it prints. */
  String refused(String... arguments) throws IOException, InterruptedException {
    Child ipfs = lab.start("ipfs", command(arguments));
    assertThat(ipfs.awaitExit()).as("the exit code after: %s", ipfs.output()).isOne();
    return ipfs.stderr();
  }

  static String outputOf(Child program) throws InterruptedException {
    assertThat(program.awaitExit()).as("the exit code after: %s", program.output()).isZero();
    return program.stdout().strip();
  }
}
