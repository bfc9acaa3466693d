/** Puts the bindings of all hosts into a JVM. */
@NullMarked
package io.startrail.hooks.install;

import org.jspecify.annotations.NullMarked;
