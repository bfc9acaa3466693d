/** Connections and streams on Nabu's libp2p host. */
@NullMarked
package io.startrail.hooks.nabu.net;

import org.jspecify.annotations.NullMarked;
