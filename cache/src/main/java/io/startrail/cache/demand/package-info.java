/**
 * What is popular? Counts the requests for each block in a hopping window, and asks the configured
 * policy what the counts mean. It knows blocks only by their multihash, whether held or not.
 */
@NullMarked
package io.startrail.cache.demand;

import org.jspecify.annotations.NullMarked;
