package io.startrail.cache.upload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.startrail.bitswap.Cid;
import io.startrail.cache.Content;
import io.startrail.cache.PlainPeer;
import io.startrail.cache.SwarmCase;
import io.startrail.cache.store.CacheDirectory;
import io.startrail.cache.upload.api.Owner;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.cache.upload.api.Upload;
import io.startrail.dag.CarReader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Uploads to the cache of a swarm, and waits in virtual time for each answer. */
abstract class UploadCase extends SwarmCase {
  static final Owner CI = new Owner("ci", Owner.NO_QUOTA);
  static final SiteLabel BLOG = new SiteLabel("blog");

  private int readers;

  /** A directory of files of 10,000 bytes, with the directory first. */
  static List<Content> tree(int... seeds) {
    Content[] files =
        IntStream.of(seeds).mapToObj(seed -> Content.raw(seed, 10_000)).toArray(Content[]::new);
    return Stream.concat(Stream.of(Content.directory(files)), Stream.of(files)).toList();
  }

  static Cid rootOf(List<Content> tree) {
    return tree.get(0).cid;
  }

  <T> T await(CompletableFuture<T> answer) {
    for (int i = 0; i < 3000 && !answer.isDone(); i++) {
      network.run(0.02);
    }
    assertThat(answer).isDone();
    return answer.join();
  }

  Refused refusalOf(Runnable request) {
    Throwable thrown = catchThrowable(request::run);
    assertThat(thrown).hasCauseInstanceOf(Refused.class);
    return (Refused) thrown.getCause();
  }

  Upload send(Owner owner, SiteLabel site, List<Content> blocks) {
    Upload upload = await(cache.publishing().begin(owner, site));
    await(
        upload.add(
            blocks.stream().map(each -> new CarReader.Section(each.cid, each.data)).toList()));
    return upload;
  }

  Pin upload(Owner owner, SiteLabel site, List<Content> tree) {
    return await(send(owner, site, tree).commit(List.of(PinRequest.of(rootOf(tree), "", site))))
        .get(0);
  }

  Pin upload(List<Content> tree) {
    return upload(CI, null, tree);
  }

  Pin deploy(List<Content> tree) {
    return upload(CI, BLOG, tree);
  }

  List<Pin> pins() {
    return await(cache.publishing().pins());
  }

  List<Cid> pinnedRoots() {
    return pins().stream().filter(pin -> pin.status() == Pin.Status.PINNED).map(Pin::root).toList();
  }

  Cid currentRoot() {
    return await(cache.publishing().sites()).get(BLOG).root();
  }

  boolean isServed(Content wanted) {
    PlainPeer reader = neighbour("reader" + readers++);
    reader.want(wanted);
    network.run(0.5);
    return reader.received().contains(wanted.cid);
  }

  /** A crowd wants more other content than the cache can hold. */
  void flood() {
    List<Content> others = Content.leaves(30, 10_000);
    origin.holding(others);
    for (Content other : others) {
      crowdLooksUp(other);
      network.run(0.2);
      network.skip(Duration.ofMinutes(1));
    }
  }

  List<String> problems() {
    network.run(2);
    return cache.stats.sites().stream().flatMap(site -> site.problems().stream()).toList();
  }

  Path file(String name) {
    return CacheDirectory.under(cache.repo).resolve(name);
  }
}
