package io.startrail.cache.site.follow;

import io.startrail.bitswap.MalformedException;
import io.startrail.cache.peers.DelegatedRouters;
import io.startrail.cache.port.Host;
import io.startrail.cache.run.LookupQueue;
import io.startrail.cache.text.Failures;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Asks the DHT and the delegated routers for an IPNS name's records, side by side. It waits for all
 * of them, since any may have the newest.
 */
public final class RecordLookup {
  /**
   * What all places have answered.
   *
   * @param values not yet verified
   * @param isAnswered false if every place failed
   * @param whyNone what to say if there are no values
   */
  public record Found(List<byte[]> values, boolean isAnswered, String whyNone) {
    /** The values that this key has signed, whether or not they have expired. */
    public List<IpnsRecord> signedBy(Name.Key key) {
      return IpnsRecords.verify(key, values, cause -> {});
    }

    /**
     * The newest unexpired record among the values and a known one. Throws {@link
     * MalformedException}, with the cause, if there is none.
     */
    public IpnsRecord newestValid(Name.Key key, @Nullable IpnsRecord known, InstantSource clock) {
      Map<Name.Key, IpnsRecord> kept = known == null ? Map.of() : Map.of(key, known);
      return new IpnsRecords(clock, OwnNames.NONE, kept, null).keepNewest(key, values, whyNone);
    }
  }

  private final Host host;
  private final DelegatedRouters routers;
  private final LookupQueue lookups;

  public RecordLookup(Host host, DelegatedRouters routers, LookupQueue lookups) {
    this.host = host;
    this.routers = routers;
    this.lookups = lookups;
  }

  public void find(Name.Key key, Consumer<Found> done) {
    find(key, value -> {}, done);
  }

  /** Also tells of values as they come, for a caller who will not wait for all places. */
  public void find(Name.Key key, Consumer<byte[]> onValue, Consumer<Found> done) {
    Answers answers = new Answers(done);
    lookups.call(() -> host.getValues(key.routingKey(), lookups.onLoop(onValue)), answers::onDht);
    routers.findRecords(key, onValue, answers::onRouters);
  }

  private static final class Answers {
    private final Consumer<Found> done;
    private @Nullable Found inDht;
    private DelegatedRouters.@Nullable Records atRouters;

    Answers(Consumer<Found> done) {
      this.done = done;
    }

    void onDht(@Nullable List<byte[]> values, @Nullable Throwable failure) {
      inDht =
          values == null
              ? new Found(List.of(), false, "the DHT lookup failed: " + Failures.describe(failure))
              : new Found(values, true, "the DHT has no record of it");
      endIfComplete();
    }

    void onRouters(DelegatedRouters.Records records) {
      atRouters = records;
      endIfComplete();
    }

    private void endIfComplete() {
      if (inDht == null || atRouters == null) {
        return;
      }
      // The routers' few go first, as only so many are verified.
      List<byte[]> values = new ArrayList<>(atRouters.values());
      values.addAll(inDht.values());
      List<String> causes = new ArrayList<>(List.of(inDht.whyNone()));
      if (atRouters.answers() > 0) {
        causes.add("no delegated router has a record of it");
      }
      causes.addAll(atRouters.failures());
      boolean isAnswered = inDht.isAnswered() || atRouters.answers() > 0;
      done.accept(new Found(values, isAnswered, String.join("; ", causes)));
    }
  }
}
