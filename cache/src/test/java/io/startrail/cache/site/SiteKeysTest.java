package io.startrail.cache.site;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.upload.api.Refused.Reason;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.names.Name;
import io.startrail.names.SigningKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;

class SiteKeysTest extends OwnSites {
  private static final SiteLabel SHOP = new SiteLabel("shop");

  private final byte[] otherKey = SigningKey.generate(new Random(7)).encode();

  private static Path file(SiteCache cache, String name) {
    return cache.repo.resolve("startrail/keys").resolve(name);
  }

  private static void remove(SiteCache cache) {
    assertThat(OwnSites.<Void>call(cache, done -> cache.names.remove(BLOG, done))).isCompleted();
  }

  private void restart(SiteCache cache) throws IOException {
    cache.restart();
    run(5);
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aNewKeyIsInKubosFormatAndForItsOwnerAlone() throws IOException {
    SiteCache cache = started("cache");
    Files.writeString(Files.createDirectory(file(cache, "")).resolve("blog.key.tmp"), "of a crash");

    Name.Key name = add(cache, BLOG, null).join();

    Path key = file(cache, "blog.key");
    assertThat(SigningKey.decode(Files.readAllBytes(key)).name()).isEqualTo(name);
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(key)))
        .isEqualTo("rw-------");
    assertThat(add(cache, BLOG, null)).isCompletedWithValue(name);
    assertThat(add(cache, SHOP, null).join()).isNotEqualTo(name);
  }

  @Test
  void aKeyIsNeverReplacedOrSharedEvenAfterItsSiteIsRemoved() throws IOException {
    SiteCache cache = holder("cache");
    assertRefused(add(cache, BLOG, otherKey), Reason.INVALID, "has another key");
    assertRefused(add(cache, SHOP, publisher.key.encode()), Reason.INVALID, "to the site blog");

    remove(cache);
    restart(cache);

    assertRefused(add(cache, BLOG, otherKey), Reason.INVALID, "has another key");
    assertRefused(add(cache, SHOP, publisher.key.encode()), Reason.INVALID, "to the site blog");
    assertThat(cache.names.all()).isEmpty();
    assertThat(file(cache, "shop.key")).doesNotExist();
    assertThat(add(cache, BLOG, null)).isCompletedWithValue(publisher.name);
  }

  @Test
  void oneKeyCannotSlipInForTwoSitesAtOnce() throws IOException {
    SiteCache cache = started("cache");

    cache.names.add(BLOG, otherKey, (name, failure) -> {});

    assertRefused(add(cache, SHOP, otherKey), Reason.INVALID, "to the site blog");
  }

  @Test
  void whatIsNoKeyIsRefused() throws IOException {
    SiteCache cache = started("cache");

    assertRefused(add(cache, BLOG, new byte[] {1, 2, 3}), Reason.INVALID, "ipfs key export");

    assertThat(file(cache, "blog.key")).doesNotExist();
  }

  @Test
  void aSiteWhoseKeyIsLostStaysUpWithAProblemAndGetsNoOtherName() throws IOException {
    SiteCache cache = holder("cache");
    deploy(cache, first);
    run(5);
    Files.delete(file(cache, "blog.key"));
    restart(cache);

    assertThat(cache.names.all()).isEmpty();
    assertThat(cache.report().root()).isEqualTo(first.cid());
    assertThat(cache.report().problems())
        .singleElement()
        .asString()
        .contains("blog.key is missing");
    assertRefused(point(cache, second), Reason.INVALID, "is missing");
    assertRefused(add(cache, BLOG, otherKey), Reason.INVALID, "has another key");

    add(cache, BLOG, publisher.key.encode()).join();
    deploy(cache, second);
    run(5);
    assertAllServe(cache, second);
  }

  @Test
  void aDamagedKeyIsLeftAsItIsAndSparesTheOtherSites() throws IOException {
    SiteCache cache = holder("cache");
    add(cache, SHOP, null).join();
    Files.writeString(file(cache, "blog.key"), "damaged");
    restart(cache);

    assertThat(cache.names.all()).containsOnlyKeys(SHOP);
    assertRefused(point(cache, first), Reason.INVALID, "blog.key is damaged");
    assertThat(file(cache, "blog.key")).hasContent("damaged");
  }

  @Test
  void afterADamagedRecordTheNextDeployCarriesOnFromTheFollowers() throws IOException {
    SiteCache cache = holder("cache");
    deploy(cache, first);
    deploy(cache, second);
    run(5);
    Files.writeString(file(cache, "blog.record"), "damaged");
    ipnsRecords.clear();
    restart(cache);
    assertThat(cache.log).anyMatch(line -> line.contains("blog.record is damaged"));

    deploy(cache, third);

    assertPublished(publisher.name, third, 2);
  }

  @Test
  void thereAreAtMost256Sites() throws IOException {
    lookupsHang = true;
    SiteCache cache = started("cache");
    for (int i = 0; i < 256; i++) {
      cache.names.add(new SiteLabel("site" + i), null, (name, failure) -> {});
    }

    assertRefused(add(cache, BLOG, null), Reason.NO_ROOM, "256 sites");

    assertThat(cache.names.all()).hasSize(256);
  }
}
