package io.startrail.cache.resolve;

import io.startrail.addresses.Dns;
import io.startrail.bitswap.MalformedException;
import io.startrail.cache.resolve.NameAnswer.Status;
import io.startrail.cache.run.Loop;
import io.startrail.cache.site.follow.NameFollower;
import io.startrail.cache.site.follow.RecordLookup;
import io.startrail.cache.text.Failures;
import io.startrail.cache.text.Messages;
import io.startrail.names.DnsLink;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Asks the DNS, or the DHT and the routers, what one name says. On the loop's thread. */
final class LinkLookup {
  /** After the first valid record, slower servers have this long to give a newer one. */
  static final Duration GRACE = Duration.ofSeconds(1);

  static final Duration PATIENCE = Duration.ofSeconds(20);
  static final Duration NO_RECORD_TTL = Duration.ofSeconds(30);
  static final Duration FAILURE_TTL = Duration.ofSeconds(5);

  private final Loop loop;
  private final Dns dns;
  private final RecordLookup records;
  private final KeptAnswers kept;
  private final InstantSource clock;

  LinkLookup(Loop loop, Dns dns, RecordLookup records, KeptAnswers kept, InstantSource clock) {
    this.loop = loop;
    this.dns = dns;
    this.records = records;
    this.kept = kept;
    this.clock = clock;
  }

  /** Answers at least once before it ends. A later answer is better than an earlier one. */
  void start(Name name, Consumer<NameAnswer<Link>> onAnswer, Runnable onEnd) {
    if (name instanceof Name.Key key) {
      new KeyLookup(key, onAnswer).start(onEnd);
    } else if (name instanceof Name.Domain domain) {
      loop.call(
          () -> dns.txt(DnsLink.recordName(domain)),
          PATIENCE.toNanos(),
          (txt, failure) -> loop.runEach(() -> onAnswer.accept(read(domain, txt, failure)), onEnd));
    } else {
      throw new IllegalArgumentException(name + " needs no lookup");
    }
  }

  private static NameAnswer<Link> read(
      Name.Domain domain, Dns.@Nullable Txt txt, @Nullable Throwable failure) {
    if (txt == null) {
      return none(Status.FAILED, domain, Failures.describe(failure));
    }
    try {
      return NameAnswer.found(new Link(DnsLink.target(txt.values()), null), bounded(txt.ttl()));
    } catch (MalformedException e) {
      return none(
          DnsLink.isAbsent(txt.values()) ? Status.NO_RECORD : Status.FAILED,
          domain,
          "at " + DnsLink.recordName(domain) + ", " + e.getMessage());
    }
  }

  /** With no least TTL, a page of fifty images could cost fifty lookups. */
  private static Duration bounded(Duration ttl) {
    long seconds = Math.min(ttl.toSeconds(), NameFollower.LONGEST_TTL.toSeconds());
    return Duration.ofSeconds(Math.max(seconds, NameFollower.SHORTEST_TTL.toSeconds()));
  }

  private static NameAnswer<Link> none(Status status, Name name, String cause) {
    return new NameAnswer<>(
        status,
        null,
        status == Status.NO_RECORD ? NO_RECORD_TTL : FAILURE_TTL,
        name + " does not resolve: " + Messages.escape(cause));
  }

  /**
   * A silent server or router can keep a lookup open for many seconds. So the askers get the best
   * record so far, and the lookup goes on for those who ask later.
   */
  private final class KeyLookup {
    private final Name.Key key;
    private final Consumer<NameAnswer<Link>> onAnswer;
    private final List<byte[]> valuesSoFar = new ArrayList<>();
    private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
    private boolean inGrace;

    KeyLookup(Name.Key key, Consumer<NameAnswer<Link>> onAnswer) {
      this.key = key;
      this.onAnswer = onAnswer;
    }

    void start(Runnable onEnd) {
      answerWithin(PATIENCE);
      records.find(
          key,
          this::onValue,
          found -> {
            ended.complete(true);
            loop.runEach(() -> onAnswer.accept(judge(found)), onEnd);
          });
    }

    private void onValue(byte[] value) {
      valuesSoFar.add(value);
      if (!inGrace
          && unfinished(List.of(value)).signedBy(key).stream()
              .anyMatch(record -> record.isValidAt(clock.instant()))) {
        inGrace = true;
        answerWithin(GRACE);
      }
    }

    private void answerWithin(Duration wait) {
      loop.call(
          ended::copy,
          wait.toNanos(),
          (inTime, late) -> {
            if (!ended.isDone()) {
              onAnswer.accept(judge(unfinished(valuesSoFar)));
            }
          });
    }

    private RecordLookup.Found unfinished(List<byte[]> values) {
      return new RecordLookup.Found(values, false, "no answer came in time");
    }

    private NameAnswer<Link> judge(RecordLookup.Found found) {
      try {
        IpnsRecord newest = found.newestValid(key, kept.unexpiredRecord(key), clock);
        // A kept record that nobody has confirmed is soon asked for again.
        Duration ttl = found.values().isEmpty() ? Duration.ZERO : newest.ttl();
        return Link.of(newest, bounded(ttl), clock.instant());
      } catch (MalformedException e) {
        boolean certain = found.isAnswered() && found.values().isEmpty();
        return none(certain ? Status.NO_RECORD : Status.FAILED, key, Failures.describe(e));
      }
    }
  }
}
