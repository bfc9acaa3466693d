package io.startrail.cli;

import static java.util.stream.Collectors.joining;

import io.startrail.cache.store.CacheDirectory;
import io.startrail.config.ConfigFile;
import io.startrail.config.Home;
import io.startrail.config.InvalidConfigException;
import io.startrail.config.KeyFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the repo of a command that was given no {@code --repo}. docs/install.md has the order. */
final class RepoSearch {
  static final String VARIABLE = "STARTRAIL_REPO";
  static final String HOW_TO_NAME = "--repo DIR or " + VARIABLE;

  private static final Path SERVICES = Path.of("/var/lib/startrail");
  private static final int MAX_SERVICES = 64;

  /** What the command will do with the repo. */
  enum Purpose {
    /** It changes nothing, so a node that runs is the likely one. */
    LOOK,
    /** It reads the config, as it would anybody's. */
    CHECK,
    /** It acts on one node, and must not turn to another while that one is down. */
    ACT,
    /** It may write files there, which the node's user must be able to read. */
    WRITE,
    /** It runs a node. A service's repo is left to the service. */
    RUN,
    /** It makes a repo, so another program's is of no use. */
    INIT
  }

  /**
   * @param repo where a new one would go, if none was found
   * @param notFound where it looked, if none was found
   * @param note what the user should know of the choice
   */
  record Choice(Path repo, @Nullable String notFound, @Nullable String note) {
    static Choice of(Path repo) {
      return new Choice(repo, null, null);
    }
  }

  private final Map<String, String> environment;
  private final Home home;
  private final Path services;
  private final Predicate<Path> isRunning;

  RepoSearch(Map<String, String> environment, Path services, Predicate<Path> isRunning) {
    this.environment = environment;
    this.home = Home.of(environment);
    this.services = services;
    this.isRunning = isRunning;
  }

  static RepoSearch ofThisProcess() {
    return new RepoSearch(System.getenv(), SERVICES, AgentClient::answersFor);
  }

  Choice find(Purpose purpose) {
    if (isSet(VARIABLE)) {
      return Choice.of(home.expand(environment.getOrDefault(VARIABLE, "")).toAbsolutePath());
    }
    // Many shells set IPFS_PATH for the sake of Kubo, which says nothing about Startrail.
    Path ipfs = home.usualRepo().toAbsolutePath();
    if (isSet("IPFS_PATH") && (isOurs(ipfs) || !isKubos(ipfs))) {
      return Choice.of(ipfs);
    }
    Path own = home.expand("~/.startrail").toAbsolutePath();
    boolean makesNode = purpose == Purpose.RUN || purpose == Purpose.INIT;
    List<Path> ofServices = makesNode ? List.of() : reposOfServices();
    List<Path> places = Stream.concat(Stream.of(ipfs, own), ofServices.stream()).toList();
    Predicate<Path> isUsed =
        repo -> isOurs(repo) || (repo.equals(own) && Files.exists(ConfigFile.in(own)));
    List<Path> ours = withoutLinksToEachOther(places.stream().filter(isUsed).toList());
    if (!ours.isEmpty()) {
      Choice choice = chooseAmong(ours, ipfs, purpose);
      if (purpose == Purpose.WRITE && ofServices.contains(choice.repo())) {
        checkOwner(choice.repo());
      }
      return choice;
    }
    if (purpose != Purpose.INIT && Files.isDirectory(ipfs) && !isKubos(ipfs)) {
      return Choice.of(ipfs);
    }
    if (Files.isDirectory(own)) {
      return Choice.of(own);
    }
    List<Path> closed = ofServices.stream().filter(repo -> !Files.isReadable(repo)).toList();
    if (purpose == Purpose.CHECK && isKubos(ipfs) && closed.isEmpty()) {
      return new Choice(ipfs, null, "using Kubo's " + ipfs + ", as there is no " + own);
    }
    if (purpose == Purpose.WRITE && !closed.isEmpty()) {
      throw new Failure(notFound(ipfs, own, closed));
    }
    String note = isKubos(ipfs) ? ipfs + " is Kubo's, so the repo is " + own : null;
    return new Choice(own, notFound(ipfs, own, closed), note);
  }

  private Choice chooseAmong(List<Path> ours, Path ipfs, Purpose purpose) {
    if (ours.size() == 1) {
      return Choice.of(ours.get(0));
    }
    List<Path> running = ours.stream().filter(isRunning).toList();
    List<Path> likely = running.isEmpty() ? ours : running;
    Path chosen;
    // Earlier releases knew only this place, and their command lines must keep their meaning.
    if ((purpose == Purpose.LOOK ? likely : ours).contains(ipfs)) {
      chosen = ipfs;
    } else if (likely.size() == 1) {
      chosen = likely.get(0);
    } else {
      throw new Failure(
          Exit.USAGE,
          "there are several repos: " + listed(ours, running) + "; name one with " + HOW_TO_NAME);
    }
    String note = "using %s of the repos %s; name one with %s";
    return new Choice(chosen, null, note.formatted(chosen, listed(ours, running), HOW_TO_NAME));
  }

  private String notFound(Path ipfs, Path own, List<Path> closed) {
    String looked =
        "found no repo in %s, %s%s or %s"
            .formatted(own, ipfs, isKubos(ipfs) ? " (Kubo's)" : "", services.resolve("*"));
    return closed.isEmpty()
        ? looked + "; name it with " + HOW_TO_NAME + ", or make one with `startrail init`"
        : looked + " that this user may read; " + adviceToBecomeOwner(closed.get(0));
  }

  /** Files that root makes in a service's repo would be closed to the service. */
  private static void checkOwner(Path repo) {
    if (!ownerOf(repo).equals(System.getProperty("user.name"))) {
      throw new Failure("this command writes files; " + adviceToBecomeOwner(repo));
    }
  }

  private static String adviceToBecomeOwner(Path repo) {
    return "for %s, run it with sudo -u %s".formatted(repo, KeyFiles.forShell(ownerOf(repo)));
  }

  private static String ownerOf(Path repo) {
    try {
      return Files.getOwner(repo).getName();
    } catch (IOException e) {
      throw new Failure(Failure.describe(e));
    }
  }

  private List<Path> reposOfServices() {
    try (Stream<Path> entries = Files.list(services)) {
      return entries.limit(MAX_SERVICES).filter(Files::isDirectory).sorted().toList();
    } catch (IOException missingOrClosed) {
      return List.of();
    }
  }

  private boolean isSet(String variable) {
    return !environment.getOrDefault(variable, "").isEmpty();
  }

  /** Startrail has run there, or its config was written for Startrail. */
  private static boolean isOurs(Path repo) {
    try {
      return Files.isDirectory(CacheDirectory.under(repo))
          || !ConfigFile.read(repo).get("Startrail").isAbsent();
    } catch (IOException | InvalidConfigException e) {
      return false;
    }
  }

  static boolean isKubos(Path repo) {
    return Files.exists(repo.resolve("datastore_spec"));
  }

  private static List<Path> withoutLinksToEachOther(List<Path> repos) {
    List<Path> distinct = new ArrayList<>();
    for (Path repo : repos) {
      if (distinct.stream().noneMatch(earlier -> isSame(earlier, repo))) {
        distinct.add(repo);
      }
    }
    return distinct;
  }

  static boolean isSame(Path one, Path other) {
    try {
      return Files.isSameFile(one, other);
    } catch (IOException e) {
      return false;
    }
  }

  private static String listed(List<Path> repos, List<Path> running) {
    return repos.stream()
        .map(repo -> repo + (running.contains(repo) ? " (running)" : ""))
        .collect(joining(", "));
  }
}
