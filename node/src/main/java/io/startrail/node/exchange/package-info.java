/**
 * How does the node fetch and serve blocks? By Bitswap: {@code BitswapClient} runs a {@code
 * Session} for each read, {@code BitswapServer} answers wants, and both send through {@code
 * MessageSender}.
 */
@NullMarked
package io.startrail.node.exchange;

import org.jspecify.annotations.NullMarked;
