/**
 * What IPFS offers over HTTP, as a client: blocks and CARs from trustless gateways, and providers
 * and IPNS records from delegated routers. It needs nothing of a host. Start at {@link Retrieval}.
 */
@NullMarked
package io.startrail.retrieval;

import org.jspecify.annotations.NullMarked;
