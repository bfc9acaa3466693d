package io.startrail.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "demo",
    description = {
      "See a bystander cache what a crowd asks for, and serve it after the origin has gone.",
      "Then see it follow a site, which outlives its publisher.",
      "Everything runs on loopback, in a temporary directory that is removed afterwards."
    },
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {"0:every step worked", "1:a step failed", "2:bad usage, or an unusable file"})
final class DemoCommand implements Callable<Integer> {

  @Option(
      names = "--file",
      paramLabel = "PATH",
      converter = PathArgument.class,
      description = "Use your own file, of up to 1 GB, in place of 4 MB of random bytes.")
  private @Nullable Path file;

  @Option(
      names = "--watch",
      description = "Then keep a crowd going, so that the status page moves, until Ctrl-C.")
  private boolean watch;

  @Override
  public Integer call() throws IOException, InterruptedException {
    DemoFile content = file == null ? DemoFile.sample() : DemoFile.copyOf(file);
    try (DemoSwarm swarm = DemoSwarm.start()) {
      Demo.Result left = new Demo(swarm, content, System.out).run();
      if (watch) {
        new DemoCrowd(swarm, left.bystander(), System.out).runForever(left.site());
      }
      System.out.println(
          "\nNext: `startrail demo --watch` keeps a crowd going for the status page.");
    }
    return Exit.OK;
  }
}
