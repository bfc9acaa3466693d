package io.startrail.cache.text;

import java.util.ArrayList;
import java.util.List;

/** Keeps the first few problems and counts the rest, so that a bad file cannot flood a log. */
public final class Problems {
  private final String subject;
  private final int limit;
  private final List<String> kept = new ArrayList<>();
  private long dropped;

  public Problems(String subject, int limit) {
    this.subject = subject;
    this.limit = limit;
  }

  public void add(String problem) {
    if (kept.size() < limit) {
      kept.add(problem);
    } else {
      dropped++;
    }
  }

  public long count() {
    return kept.size() + dropped;
  }

  public List<String> toList() {
    List<String> all = new ArrayList<>(kept);
    if (dropped > 0) {
      all.add(subject + ": " + dropped + " more not shown");
    }
    return List.copyOf(all);
  }
}
