package io.startrail.cache.peers;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.text.Failures;
import io.startrail.cache.text.Messages;
import io.startrail.common.Lru;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Where a download has looked and whom it has found, to tell the operator why it failed. */
public final class SearchNotes {
  private static final int MOST_PLACES = 16;
  private static final int MOST_PROVIDERS = 128;
  private static final int MOST_SHOWN = 8;
  private static final int MAX_NAME_CHARS = 100;
  private static final int MAX_CAUSE_CHARS = 300;

  private record Note(String name, @Nullable String dialFailure) {}

  /** Each with its failure, or empty. */
  private final Map<String, String> places = new Lru<>(MOST_PLACES);

  private final Map<PeerId, Note> providers = new Lru<>(MOST_PROVIDERS);

  void lookedAt(String place, @Nullable Throwable failure) {
    places.put(place, failure == null ? "" : " (which failed: " + causeOf(failure) + ")");
  }

  void found(Peer provider) {
    providers.put(provider.id(), new Note(provider.name(), null));
  }

  void dialFailed(Peer provider, Throwable failure) {
    // The line begins with the peer's ID already.
    String cause = Failures.describe(failure).replace("cannot reach " + provider.id() + ": ", "");
    providers.put(
        provider.id(),
        new Note(provider.name(), "it cannot be dialled: " + Messages.cut(cause, MAX_CAUSE_CHARS)));
  }

  void hasNoUsableAddress(Peer provider) {
    providers.putIfAbsent(
        provider.id(), new Note(provider.name(), "it has no address that this node may use"));
  }

  void clear() {
    places.clear();
    providers.clear();
  }

  /**
   * Says why nobody delivered a block.
   *
   * @param others those that were asked for it without having been found by a search
   * @param conduct what a peer that was reached did about the block
   */
  public String explain(List<Peer> others, Function<PeerId, String> conduct) {
    Map<PeerId, Note> all = new LinkedHashMap<>();
    others.forEach(peer -> all.put(peer.id(), new Note(peer.name(), null)));
    all.putAll(providers);
    List<String> parts = new ArrayList<>(List.of(summary()));
    // Dead records are the most and say the least, so they are the first to be left out.
    all.entrySet().stream()
        .sorted(Comparator.comparing(each -> each.getValue().dialFailure() != null))
        .limit(MOST_SHOWN)
        .forEach(each -> parts.add(line(each.getValue(), conduct.apply(each.getKey()))));
    if (all.size() > MOST_SHOWN) {
      parts.add("and " + (all.size() - MOST_SHOWN) + " more");
    }
    if (all.isEmpty()) {
      parts.add("is its publisher online, and in Origins or peering with this node?");
    }
    return String.join("; ", parts);
  }

  private String summary() {
    if (places.isEmpty()) {
      return "no search for providers has ended";
    }
    List<String> where =
        places.entrySet().stream()
            .map(place -> place.getKey() + place.getValue())
            .sorted(Comparator.reverseOrder())
            .toList();
    return switch (providers.size()) {
      case 0 -> "no provider was found " + String.join(" or ", where);
      case 1 -> "1 provider was found " + String.join(" or ", where);
      default -> providers.size() + " providers were found " + String.join(" or ", where);
    };
  }

  private static String line(Note note, String conduct) {
    String cause =
        note.dialFailure() == null ? Messages.cut(conduct, MAX_CAUSE_CHARS) : note.dialFailure();
    return Messages.cut(note.name(), MAX_NAME_CHARS) + ": " + cause;
  }

  private static String causeOf(Throwable failure) {
    return Messages.cut(Failures.describe(failure), MAX_CAUSE_CHARS);
  }
}
