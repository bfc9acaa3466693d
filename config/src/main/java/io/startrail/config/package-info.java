/**
 * What does a repo's {@code config} say? This package reads the file into a tree of values, for the
 * cache, the node and the bindings alike. What a key means is up to whoever asks for it.
 */
@NullMarked
package io.startrail.config;

import org.jspecify.annotations.NullMarked;
