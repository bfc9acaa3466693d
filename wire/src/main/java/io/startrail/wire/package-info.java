/**
 * How are libp2p's and IPFS's messages written as bytes? As protobuf fields, in frames that follow
 * their length. Each format names its own field numbers, and reads and writes them with these
 * classes. Only Bitswap, which carries the blocks, has a reader and a writer of its own.
 *
 * <p>Messages are not generated from {@code .proto} files, because protobuf's generated classes
 * would disturb the host. The lite ones use {@code sun.misc.Unsafe}: JDK 25 warns of that on the
 * host's stderr, and they fail where it is denied. The full ones start {@code java.util.logging}
 * before the host has chosen its log manager. Both build an object for every repeated field before
 * a limit can be applied, so a peer could fill the heap with one message.
 */
@NullMarked
package io.startrail.wire;

import org.jspecify.annotations.NullMarked;
