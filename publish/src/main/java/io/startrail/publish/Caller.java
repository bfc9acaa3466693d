package io.startrail.publish;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.stream.Collectors.joining;

import io.startrail.cache.upload.api.Owner;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.Publishing;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.http.HttpError;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Who is asking, and what they may do. What they may not is an {@link HttpError} with status 403.
 *
 * @param sites the only ones that it may deploy. With none, it has no such limit
 */
public record Caller(Owner owner, List<SiteLabel> sites) {
  public static final Caller OPERATOR = new Caller(Owner.OPERATOR, List.of());

  public Caller {
    sites = List.copyOf(sites);
  }

  /** Null stands for a pin that belongs to no site. */
  public boolean mayDeploy(@Nullable SiteLabel site) {
    return sites.isEmpty() || (site != null && sites.contains(site));
  }

  public void checkMayDeploy(@Nullable SiteLabel site) {
    if (!mayDeploy(site)) {
      throw forbidden(site == null ? ", so it must name one" : ", and not " + site);
    }
  }

  /** Whether it may see and remove the pin. A token that replaced another may have fewer sites. */
  public boolean owns(Pin pin) {
    return pin.owner().equals(owner.name()) && mayDeploy(pin.request().site());
  }

  /**
   * The site that a pin of this name deploys, for tools that know of no sites. It is null for a
   * caller with no limit. A caller with one site may use any name, as CI jobs name a pin after its
   * commit, but for that of another site here: that job was given the wrong token.
   */
  public CompletableFuture<@Nullable SiteLabel> siteFor(String pinName, Publishing publishing) {
    SiteLabel named = SiteLabel.isValid(pinName) ? new SiteLabel(pinName) : null;
    if (sites.isEmpty()) {
      return completedFuture(null);
    } else if (mayDeploy(named)) {
      return completedFuture(named);
    } else if (sites.size() > 1) {
      return CompletableFuture.failedFuture(forbidden(", so the pin's name must be one of them"));
    }
    return publishing
        .sites()
        .thenApply(
            existing -> {
              if (named != null && existing.containsKey(named)) {
                checkMayDeploy(named);
              }
              return sites.get(0);
            });
  }

  private HttpError forbidden(String detail) {
    String allowed = sites.stream().map(SiteLabel::text).collect(joining(" or "));
    return new HttpError(403, "this token may deploy only " + allowed + detail);
  }
}
