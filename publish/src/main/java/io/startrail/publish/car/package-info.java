/** Streams the CARs in a request's body into an upload, in bounded memory. */
@NullMarked
package io.startrail.publish.car;

import org.jspecify.annotations.NullMarked;
