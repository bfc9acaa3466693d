package io.startrail.cache.site;

import io.startrail.cache.site.follow.Target;

/** A site by its name, such as /ipns/example.org, and the version that its readers get. */
public record ServedSite(String name, Target version) {}
