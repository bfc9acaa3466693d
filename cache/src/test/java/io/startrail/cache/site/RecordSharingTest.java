package io.startrail.cache.site;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.announce.QuietHost;
import io.startrail.cache.site.share.Gossip;
import io.startrail.cache.site.share.Gossip.Kind;
import io.startrail.cache.site.share.SiblingGroup;
import io.startrail.names.ContentPath;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.bouncycastle.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecordSharingTest extends OwnSites {
  private static final PeerId STRANGER = QuietHost.peer("stranger");
  private static final byte[] EMPTY_FIELD_15 = {0x7a, 0};

  private SiteCache follower() throws IOException {
    publish(first.path(), 5);
    SiteCache cache = started("follower", publisher.name.toString());
    run(5);
    return cache;
  }

  private void gossip(SiteCache to, PeerId from, Kind kind, byte[] record) {
    Gossip gossip =
        new Gossip(
            kind, Gossip.keyOf(ContentPath.of(publisher.name)), Cid.ofRaw(record).multihash());
    to.receive(from, Message.ofWants(List.of(gossip.toWant())));
    to.work();
  }

  private void offer(SiteCache to, byte[] record) {
    gossip(to, STRANGER, Kind.RECORD, record);
    to.receive(STRANGER, Message.ofBlocks(List.of(Block.of(Cid.ofRaw(record), record))));
    run(6);
  }

  @ParameterizedTest
  @ValueSource(strings = {"KEY", "a.example", "KEY/0"})
  void aDeployReachesASiblingAtOnceAndWithNoLookup(String root) throws IOException {
    txtRecords.put("_dnslink.a.example", "dnslink=" + publisher.name);
    SiteCache signer = holder("signer");
    SiteCache sibling = started("sibling", root.replace("KEY", publisher.name.toString()));
    run(100);
    lookupsFail = true;

    for (Publisher.Dag version : List.of(first, second, third)) {
      deploy(signer, version);
      run(1);
      assertThat(sibling.sites.ipnsRecord(publisher.name).value()).hasToString(version.path());
      run(4);
      assertAllServe(sibling, version);
    }
  }

  @Test
  void theLastOfManyQuickDeploysArrives() throws IOException {
    SiteCache signer = holder("signer");
    SiteCache sibling = started("sibling", publisher.name.toString());
    run(30);
    putsAreLost = true;

    deploy(signer, first);
    deploy(signer, second);
    run(1);
    deploy(signer, third);
    run(8);

    assertAllServe(sibling, third);
  }

  @Test
  void aSiblingThatWasAwayCatchesUpFromTheOthers() throws IOException {
    putsAreLost = true;
    SiteCache signer = holder("signer");
    SiteCache sibling = started("sibling", publisher.name.toString());
    run(30);
    sibling.stop();
    deploy(signer, first);
    run(5);

    sibling.start();
    run(10);

    assertThat(sibling.report().root()).isEqualTo(first.cid());
  }

  @Test
  void aCacheThatKnowsNoGossipOfRecordsStaysASiblingAndFollowsAtTheTtl() throws IOException {
    SiteCache signer = holder("signer");
    deploy(signer, first);
    SiteCache released = cache("released", "10MB", publisher.name.toString());
    released.hears = want -> want.priority() >= -21_342;
    run(10);

    deploy(signer, second);
    run(10);
    assertAllServe(released, first);
    run(100);

    assertAllServe(released, second);
    assertThat(List.of(signer, released)).allMatch(cache -> cache.report().siblings() == 1);
  }

  @Test
  void aStrangersRecordCountsOnlyIfItIsSignedValidAndNewer() throws IOException {
    SiteCache cache = follower();
    byte[] newer = publisher.sign(second.path(), 6, instant().plus(Duration.ofDays(2)), TTL);
    byte[] forged = newer.clone();
    forged[forged.length - 1] ^= 1;

    offer(cache, forged);
    offer(cache, new byte[1 << 20]);
    offer(cache, publisher.sign(second.path(), 4, instant().plus(Duration.ofDays(9)), TTL));
    offer(cache, publisher.sign(second.path(), 9, instant().minusSeconds(1), TTL));
    offer(cache, Arrays.concatenate(ipnsRecords.get(0), EMPTY_FIELD_15));
    assertAllServe(cache, first);
    assertThat(cache.sites.ipnsRecord(publisher.name).toBytes()).isEqualTo(ipnsRecords.get(0));

    offer(cache, newer);
    assertAllServe(cache, second);
  }

  @Test
  void aFloodOfGossipGetsFewAnswers() throws IOException {
    SiteCache cache = follower();

    for (int i = 0; i < 1000; i++) {
      gossip(cache, STRANGER, Kind.RECORD, ("record " + i).getBytes(UTF_8));
      gossip(cache, STRANGER, Kind.RECORD_REQUEST, ipnsRecords.get(0));
      gossip(cache, QuietHost.peer("stranger " + i), Kind.RECORD, new byte[1]);
    }

    // This cache's news, one request and one record.
    assertThat(cache.sent.get(STRANGER)).hasSize(3);
    assertThat(cache.sent).hasSize(SiblingGroup.MOST_SIBLINGS);
  }

  @Test
  void aDeniedNamesRecordIsNotGivenOut() throws IOException {
    SiteCache cache = follower();
    cache.deny(publisher.name + "\n");
    run(2);

    gossip(cache, STRANGER, Kind.RECORD_REQUEST, ipnsRecords.get(0));

    assertThat(cache.sent).isEmpty();
  }
}
