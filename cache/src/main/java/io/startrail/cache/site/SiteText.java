package io.startrail.cache.site;

import io.startrail.bitswap.MalformedException;
import io.startrail.cache.text.Messages;
import io.startrail.names.ContentPath;
import io.startrail.names.Name;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads what an operator gives for a site: an own site's label, or anything pasted. */
public final class SiteText {
  private SiteText() {}

  /**
   * A label wins over a domain, which can be written /ipns/DOMAIN. It loses to a CID or a key, as a
   * publisher may choose labels. Throws {@link MalformedException}, with a whole sentence.
   */
  public static ContentPath parse(String text, Function<String, @Nullable ContentPath> ownSites) {
    ContentPath labelled = ownSites.apply(text.strip().toLowerCase(Locale.ROOT));
    try {
      ContentPath pasted = ContentPath.parsePasted(text);
      return labelled != null && pasted.name() instanceof Name.Domain ? labelled : pasted;
    } catch (MalformedException e) {
      if (labelled == null) {
        throw new MalformedException(
            "no site has the label " + Messages.quote(text) + ", and " + e.getMessage());
      }
      return labelled;
    }
  }
}
