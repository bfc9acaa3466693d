/** Turns a folder on disk into the blocks that Kubo would make of it. It knows of no node. */
@NullMarked
package io.startrail.cli.folder;

import org.jspecify.annotations.NullMarked;
