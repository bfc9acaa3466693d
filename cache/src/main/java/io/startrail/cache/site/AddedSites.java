package io.startrail.cache.site;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.cache.report.SiteListing;
import io.startrail.cache.run.Loop;
import io.startrail.cache.settings.SiteEntry;
import io.startrail.cache.settings.SiteList;
import io.startrail.cache.settings.SiteListJson;
import io.startrail.cache.store.StateFiles;
import io.startrail.cache.text.Failures;
import io.startrail.cache.text.Messages;
import io.startrail.cache.upload.api.Refused;
import io.startrail.config.InvalidConfigException;
import io.startrail.config.TextFiles;
import io.startrail.names.ContentPath;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.Reader;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The sites of {@code startrail sites add}. Their file is a list as the config's {@code Sites} is.
 * Each change reads it anew, so that one which has been damaged or edited is never overwritten.
 */
public final class AddedSites implements SiteSource {
  private static final String FILE = "added-sites";
  private static final int MOST_BYTES = 4 << 20;
  private static final int MOST_WAITING = 64;
  private static final long RETRY = TimeUnit.SECONDS.toNanos(5);

  /** The edit may throw {@link Refused}. */
  private record Change(Consumer<Map<ContentPath, SiteEntry>> edit, CompletableFuture<Void> done) {}

  private final Loop loop;
  private final StateFiles files;
  private final Runnable onChange;
  private final Queue<Change> waiting = new ArrayDeque<>();
  private List<SiteEntry> entries = List.of();
  private @Nullable String problem;
  private boolean loaded;
  private boolean busy;
  private long nextRead;

  public AddedSites(Loop loop, StateFiles files, Runnable onChange) {
    this.loop = loop;
    this.files = files;
    this.onChange = onChange;
  }

  /** Without a running cache. The exception's message is for the operator. */
  public static List<SiteEntry> readFrom(Path directory) throws IOException {
    try {
      return parse(StateFiles.readNow(directory.resolve(FILE), MOST_BYTES));
    } catch (IOException e) {
      throw new IOException(unreadable(e), e);
    }
  }

  /** Null stands for a file that does not exist. */
  private static List<SiteEntry> parse(byte @Nullable [] file) throws IOException {
    if (file == null) {
      return List.of();
    }
    StringWriter text = new StringWriter();
    try (Reader reader = TextFiles.decode(new ByteArrayInputStream(file))) {
      reader.transferTo(text);
      return SiteList.read(text.toString().strip());
    } catch (IllegalArgumentException e) {
      throw new IOException(
          e.getCause() instanceof InvalidConfigException ? "it is not valid JSON" : e.getMessage(),
          e);
    }
  }

  private static String unreadable(Throwable cause) {
    return "startrail/%s in the repo cannot be read: %s; mend it, or delete it and add its sites again"
        .formatted(FILE, describe(cause));
  }

  @Override
  public boolean isLoaded() {
    return loaded;
  }

  @Override
  public List<SiteEntry> entries() {
    return entries;
  }

  @Override
  public Stream<SiteListing> listings() {
    return entries.stream().map(entry -> SiteListing.of(entry.root(), SiteListing.Source.ADDED));
  }

  @Override
  public List<String> problems() {
    return Stream.ofNullable(problem).toList();
  }

  /** Replaces an entry of the same root. Completes once the list is synced and in force. */
  public void add(SiteEntry entry, CompletableFuture<Void> done) {
    submit(
        new Change(
            sites -> {
              if (sites.put(entry.root(), entry) == null && sites.size() > SiteList.MAX_SITES) {
                throw new Refused(
                    Refused.Reason.INVALID,
                    "at most " + SiteList.MAX_SITES + " sites can be added; remove one first");
              }
            },
            done));
  }

  public void remove(ContentPath root, CompletableFuture<Void> done) {
    submit(new Change(sites -> sites.remove(root), done));
  }

  /** Reads the file at the start, and again for as long as that fails. */
  public void tick() {
    if (!busy && (!loaded || (problem != null && loop.now() >= nextRead))) {
      read(this::next);
    }
  }

  private void submit(Change change) {
    if (waiting.size() == MOST_WAITING) {
      refuse(change, "too many changes of the sites are waiting");
      return;
    }
    waiting.add(change);
    if (!busy) {
      next();
    }
  }

  private void next() {
    busy = false;
    Change change = waiting.poll();
    if (change != null) {
      read(() -> apply(change));
    }
  }

  private void read(Runnable then) {
    busy = true;
    files.read(
        FILE, MOST_BYTES, (bytes, failure) -> loop.runEach(() -> onRead(bytes, failure), then));
  }

  private void onRead(byte @Nullable [] bytes, @Nullable Throwable failure) {
    loaded = true;
    nextRead = loop.now() + RETRY;
    problem = failure == null ? null : unreadable(failure);
    try {
      entries = failure == null ? parse(bytes) : entries;
    } catch (IOException e) {
      problem = unreadable(e);
    }
    onChange.run();
  }

  private void apply(Change change) {
    try {
      write(edited(change), change);
    } catch (Refused e) {
      change.done().completeExceptionally(e);
      next();
    }
  }

  private List<SiteEntry> edited(Change change) {
    if (problem != null) {
      throw new Refused(Refused.Reason.UNAVAILABLE, problem);
    }
    Map<ContentPath, SiteEntry> sites = new LinkedHashMap<>();
    entries.forEach(entry -> sites.put(entry.root(), entry));
    change.edit().accept(sites);
    return List.copyOf(sites.values());
  }

  private void write(List<SiteEntry> changed, Change change) {
    byte[] content = SiteListJson.of(changed).getBytes(UTF_8);
    if (content.length > MOST_BYTES) {
      throw new Refused(Refused.Reason.INVALID, "the added sites would take over 4 MiB to list");
    }
    files.write(
        FILE,
        () -> content,
        (unused, failure) -> {
          if (failure == null) {
            entries = changed;
            loop.runEach(onChange);
            change.done().complete(null);
          } else {
            refuse(change, "the list of sites cannot be saved: " + describe(failure));
          }
          next();
        });
  }

  private static void refuse(Change change, String why) {
    change.done().completeExceptionally(new Refused(Refused.Reason.UNAVAILABLE, why));
  }

  private static String describe(Throwable cause) {
    return cause instanceof IOException io ? Messages.cause(io) : Failures.describe(cause);
  }
}
