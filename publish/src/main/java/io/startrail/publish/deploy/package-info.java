/**
 * The routes of {@code startrail publish}: an upload over several requests, so that the publisher
 * can ask what the cache lacks, and send only that.
 */
@NullMarked
package io.startrail.publish.deploy;

import org.jspecify.annotations.NullMarked;
