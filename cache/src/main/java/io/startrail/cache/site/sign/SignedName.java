package io.startrail.cache.site.sign;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.names.ContentPath;
import io.startrail.names.IpnsRecord;
import io.startrail.names.SigningKey;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/**
 * Decides what one own name's next record is. It only proposes: nothing counts until it has been
 * saved and given to {@link #use}.
 *
 * <p>Only a deploy raises the sequence. A renewal keeps it, as Kubo's does, so that it never
 * outranks what another holder of the key publishes next.
 */
final class SignedName {
  private final SiteLabel label;
  private final SigningKey key;
  private final boolean isKeyFresh;
  private SavedName saved;

  /** Of all records that have been seen, also expired ones and those not saved yet. */
  private @Nullable IpnsRecord highest;

  SignedName(SiteLabel label, SigningKey key, SavedName saved, boolean isKeyFresh) {
    this.isKeyFresh = isKeyFresh;
    this.label = label;
    this.key = key;
    this.saved = saved;
    highest = saved.record();
  }

  SiteLabel label() {
    return label;
  }

  /** Whether the key has been made here since the start, so that nobody else has signed with it. */
  boolean isKeyFresh() {
    return isKeyFresh;
  }

  SavedName saved() {
    return saved;
  }

  void use(SavedName changed) {
    saved = changed;
    consider(changed.record());
  }

  void consider(@Nullable IpnsRecord record) {
    if (record != null && record.supersedes(highest)) {
      highest = record;
    }
  }

  SavedName deploy(Cid root, Instant now) {
    return saved.with(
        signOnTop(ContentPath.of(root), now), new Deploy(root, now, Deploy.Standing.UNCHECKED));
  }

  /**
   * What time, or another holder of the key, has made due. Null if nothing is.
   *
   * @param hasLooked whether a lookup has been answered since the saved record was signed
   */
  @Nullable SavedName upkeep(boolean hasLooked, Instant now) {
    IpnsRecord top = highest;
    Deploy deploy = saved.deploy();
    if (top == null) {
      return null;
    } else if (top.supersedes(saved.record())) {
      return answer(top, now);
    } else if (Lifetimes.isDueForRenewal(top, now)) {
      return follow(top, deploy, now);
    } else if (hasLooked && deploy != null && deploy.standing() == Deploy.Standing.UNCHECKED) {
      return saved.with(top, deploy.with(Deploy.Standing.CHECKED));
    }
    return null;
  }

  @Nullable String problem() {
    Deploy deploy = saved.deploy();
    IpnsRecord record = saved.record();
    if (record == null || deploy == null || deploy.standing() != Deploy.Standing.DISPLACED) {
      return null;
    }
    return ("the deploy of /ipfs/%s at %s has lost to a record with sequence %s, which another holder"
            + " of the key has signed and which may be older. To move the name back, deploy again or"
            + " run: startrail sites rollback %s %s")
        .formatted(
            deploy.root(),
            deploy.time().truncatedTo(ChronoUnit.SECONDS),
            Long.toUnsignedString(record.sequence()),
            label,
            deploy.root());
  }

  /** A record has turned up that outranks the saved one. */
  private SavedName answer(IpnsRecord rival, Instant now) {
    IpnsRecord ours = saved.record();
    Deploy deploy = saved.deploy();
    if (ours == null || deploy == null || rival.value().equals(ours.value())) {
      return follow(rival, deploy, now);
    }
    if (deploy.standing() == Deploy.Standing.DISPLACED) {
      // The other holder has published again, so it is in use and not a leftover.
      return follow(rival, null, now);
    }
    return switch (deploy.judge(ours, rival, now)) {
      case OLDER ->
          saved.with(signOnTop(ours.value(), now), deploy.with(Deploy.Standing.UNCHECKED));
      case NEWER -> follow(rival, null, now);
      case UNKNOWN -> follow(rival, deploy.with(Deploy.Standing.DISPLACED), now);
    };
  }

  private SavedName follow(IpnsRecord record, @Nullable Deploy deploy, Instant now) {
    boolean due = Lifetimes.isDueForRenewal(record, now);
    return saved.with(due ? sign(record.value(), record.sequence(), now) : record, deploy);
  }

  private IpnsRecord signOnTop(ContentPath value, Instant now) {
    // A sequence that is out of range stays so, and must not wrap round to zero.
    long last = highest == null ? -1 : highest.sequence();
    return sign(value, highest != null && last < 0 ? last : last + 1, now);
  }

  private IpnsRecord sign(ContentPath value, long sequence, Instant now) {
    try {
      return Lifetimes.sign(key, value, sequence, now);
    } catch (MalformedException e) {
      throw new Refused(
          Refused.Reason.INVALID, "the site's record cannot be signed: " + e.getMessage());
    }
  }
}
