package io.startrail.it.uploads;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * A node with no peers is killed during an upload, again and again on one repo. Each round also has
 * uploads that end well, and the cache is small, so that what is not pinned is soon evicted.
 */
class UploadKillIT {
  private static final int KILLS = Integer.getInteger("it.uploadKills", 3);
  private static final int FILES = 60;
  private static final int LARGEST_FILE = 400_000;
  private static final int PLAIN_PINS_KEPT = 4;
  private static final int VERSIONS_KEPT = 5;

  @RegisterExtension final Lab lab = new Lab();
  private final SplittableRandom random = new SplittableRandom(Long.getLong("it.seed", 1));

  /** What must be pinned, by root and the oldest first. */
  private final Map<String, SeededSite> plainPins = new LinkedHashMap<>();

  private final Map<String, SeededSite> versions = new LinkedHashMap<>();

  /** Where the name may lead: the last acknowledged version, and a later one that had no reply. */
  private final Set<String> mayBeCurrent = new HashSet<>();

  private final Map<String, Integer> outcomes = new TreeMap<>();
  private final List<SeededSite.File> recentFiles = new ArrayList<>();
  private String plainToken;
  private String siteToken;
  private Target node;
  private boolean everDeployed;

  /** From an upload's last byte to its reply, as last seen on a node that had taken one before. */
  private long commitNanos;

  private record Killed(SeededSite site, boolean deploys, boolean allSent, boolean acknowledged) {}

  @Test
  void whatWasAcknowledgedIsWholeAndWhatWasCutShortIsNoSite() throws Exception {
    HostBuilder builder = lab.host(HostKind.EMBEDDED).setting("StorageMax", "80MB");
    plainToken = Target.token(builder, "plain");
    siteToken = Target.token(builder, "deploys", "blog");
    node = Target.start(builder);
    for (int kill = 0; kill < KILLS; kill++) {
      boolean deploys = kill % 2 == 0;
      // The first deploy, which makes the key, is among those that are killed.
      upload(false);
      upload(deploys && kill > 0);
      unpinOldest();
      Killed killed = killDuringUpload(deploys, kill / 2 % 3 == 1);
      node = Target.start(builder);
      outcomes.merge((deploys ? "deploy, " : "plain pin, ") + settle(killed), 1, Integer::sum);
      assertPinsAreWhole();
      assertOnlyPinsAreSites();
    }
    System.out.println(KILLS + " kills: " + outcomes);
  }

  /** About half of its files were in recent uploads, whatever became of those. */
  private SeededSite nextSite() {
    List<SeededSite.File> files = new ArrayList<>();
    for (int i = 0; i < FILES; i++) {
      files.add(
          recentFiles.isEmpty() || random.nextBoolean()
              ? SeededSite.File.random(random, LARGEST_FILE)
              : recentFiles.get(random.nextInt(recentFiles.size())));
    }
    recentFiles.addAll(files);
    recentFiles.subList(0, Math.max(0, recentFiles.size() - 3 * FILES)).clear();
    return new SeededSite(files);
  }

  private void upload(boolean deploys) throws Exception {
    SeededSite site = nextSite();
    try (DagImport upload = node.beginImport(deploys ? siteToken : plainToken)) {
      upload.send(site.car()).end();
      long sent = System.nanoTime();
      String reply = upload.reply();
      commitNanos = System.nanoTime() - sent;
      assertThat(DagImport.acknowledges(reply, site.root())).as(reply).isTrue();
    }
    expect(site, deploys, true);
  }

  private void expect(SeededSite site, boolean deploys, boolean acknowledged) {
    (deploys ? versions : plainPins).put(site.root(), site);
    if (deploys) {
      if (acknowledged) {
        mayBeCurrent.clear();
      }
      mayBeCurrent.add(site.root());
      everDeployed |= acknowledged;
    }
  }

  private void unpinOldest() throws Exception {
    while (plainPins.size() > PLAIN_PINS_KEPT) {
      String oldest = plainPins.keySet().iterator().next();
      node.unpin(plainToken, node.pins(plainToken).get(oldest));
      plainPins.remove(oldest);
    }
  }

  private Killed killDuringUpload(boolean deploys, boolean cutsShort) throws Exception {
    SeededSite site = nextSite();
    node.host().agent().assertNoSwallowedErrors();
    try (DagImport upload = node.beginImport(deploys ? siteToken : plainToken)) {
      if (cutsShort) {
        upload.send(Arrays.copyOf(site.car(), random.nextInt(1, site.car().length)));
      } else {
        upload.send(site.car()).end();
      }
      // Not a wait: it spreads the kills over the writing, the commit and just after the reply.
      LockSupport.parkNanos((long) (commitNanos * 1.2 * random.nextDouble()));
      node.host().process().process().destroyForcibly();
      node.host().process().awaitExit();
      return new Killed(
          site, deploys, !cutsShort, DagImport.acknowledges(upload.reply(), site.root()));
    }
  }

  /** An upload that had no reply may have gone either way, but from now on it stays that way. */
  private String settle(Killed killed) throws Exception {
    SeededSite site = killed.site;
    boolean listed = node.pins(killed.deploys ? siteToken : plainToken).containsKey(site.root());
    assertThat(listed).as("whether %s is pinned", killed).isIn(killed.acknowledged, killed.allSent);
    if (listed) {
      expect(site, killed.deploys, killed.acknowledged);
    }
    String current = readByName();
    assertThat(current)
        .as("the version after %s", killed)
        .satisfiesAnyOf(
            root -> assertThat(root).isIn(mayBeCurrent),
            root -> assertThat(root.isEmpty() && !everDeployed).isTrue());
    if (killed.acknowledged) {
      return "acknowledged";
    } else if (listed) {
      boolean stayed = killed.deploys && !current.equals(site.root());
      return stayed ? "no reply, pinned, name not moved" : "no reply, pinned";
    }
    return killed.allSent ? "no reply, not pinned" : "cut short";
  }

  /** The version that the gateway gives whole for the site's name, or empty if it gives none. */
  private String readByName() throws Exception {
    Callable<Optional<String>> name =
        () -> node.sites().stream().filter(each -> each.startsWith("/ipns/")).findAny();
    Optional<String> found =
        everDeployed ? await("the site's name").until(name, Optional::isPresent) : name.call();
    byte[] read = found.isEmpty() ? new byte[0] : node.readCar(found.get()).body();
    return versions.values().stream()
        .filter(version -> Arrays.equals(version.car(), read))
        .map(SeededSite::root)
        .findAny()
        .orElse("");
  }

  private void assertPinsAreWhole() throws Exception {
    assertThat(node.pins(plainToken).keySet()).isEqualTo(plainPins.keySet());
    Set<String> listedVersions = node.pins(siteToken).keySet();
    List<String> roots = List.copyOf(versions.keySet());
    assertThat(listedVersions)
        .isSubsetOf(roots)
        .containsAll(roots.subList(Math.max(0, roots.size() - VERSIONS_KEPT + 1), roots.size()));
    versions.keySet().retainAll(listedVersions);
    for (Map<String, SeededSite> pins : List.of(plainPins, versions)) {
      for (SeededSite site : pins.values()) {
        node.assertServes(site);
      }
    }
  }

  private void assertOnlyPinsAreSites() throws Exception {
    Set<String> names = node.sites();
    assertThat(names)
        .filteredOn(name -> !name.startsWith("/ipns/"))
        .containsExactlyInAnyOrderElementsOf(
            plainPins.keySet().stream().map(root -> "/ipfs/" + root).toList());
    // A first deploy that was killed in its commit may have made the name, which leads nowhere.
    assertThat(names).hasSizeLessThanOrEqualTo(plainPins.size() + 1);
  }
}
