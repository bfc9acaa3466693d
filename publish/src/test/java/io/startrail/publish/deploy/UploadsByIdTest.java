package io.startrail.publish.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.Cid;
import io.startrail.cache.upload.api.Owner;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.cache.upload.api.Upload;
import io.startrail.dag.CarReader;
import io.startrail.http.HttpError;
import io.startrail.publish.Caller;
import io.startrail.publish.deploy.UploadsById.Entry;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class UploadsByIdTest {
  private long nanos;
  private int closed;
  private final UploadsById uploads = new UploadsById(() -> nanos);

  private static Caller caller(String name, String... sites) {
    return new Caller(
        new Owner(name, Owner.NO_QUOTA), Stream.of(sites).map(SiteLabel::new).toList());
  }

  private Entry open(String owner) {
    return uploads.add(caller(owner), new SiteLabel("blog"), new Idle());
  }

  private static void assertRefused(int status, Runnable call) {
    assertThatThrownBy(call::run)
        .isInstanceOfSatisfying(HttpError.class, e -> assertThat(e.status()).isEqualTo(status));
  }

  @Test
  void anUploadIsItsOwnersAloneAndOnlyWhileItMayDeployTheSite() {
    Entry entry = open("ci");

    assertRefused(404, () -> uploads.take(entry.id, caller("other")));
    assertRefused(404, () -> uploads.take(entry.id, caller("ci", "shop")));
    assertThat(uploads.take(entry.id, caller("ci", "blog"))).isSameAs(entry);
    assertThat(closed).isZero();
  }

  @Test
  void itTakesOneCallAtATimeAndNoneOnceClosed() {
    Entry entry = uploads.take(open("ci").id, caller("ci"));

    assertRefused(409, () -> uploads.take(entry.id, caller("ci")));
    uploads.giveBack(entry);
    uploads.close(uploads.take(entry.id, caller("ci")));
    assertRefused(404, () -> uploads.take(entry.id, caller("ci")));
    assertThat(closed).isEqualTo(1);
  }

  @Test
  void oneTooManyIsClosedAtOnce() {
    for (int i = 0; i < UploadsById.MOST; i++) {
      open("owner" + i);
    }
    assertRefused(429, () -> open("late"));
    assertThat(closed).isEqualTo(1);
  }

  @Test
  void aPausedUploadMakesWayButOneInALongCallDoesNot() {
    Entry paused = open("ci");
    Entry busy = uploads.take(open("ci").id, caller("ci"));
    nanos += UploadsById.LONGEST_PAUSE.toNanos() + 1;

    open("other");

    assertRefused(404, () -> uploads.find(paused.id, caller("ci")));
    assertThat(uploads.find(busy.id, caller("ci"))).isSameAs(busy);
    assertThat(closed).isEqualTo(1);
  }

  private final class Idle implements Upload {
    @Override
    public CompletableFuture<List<Presence>> check(List<Cid> blocks) {
      throw new AssertionError();
    }

    @Override
    public CompletableFuture<Void> add(List<CarReader.Section> blocks) {
      throw new AssertionError();
    }

    @Override
    public CompletableFuture<List<Pin>> commit(List<PinRequest> roots) {
      throw new AssertionError();
    }

    @Override
    public void close() {
      closed++;
    }
  }
}
