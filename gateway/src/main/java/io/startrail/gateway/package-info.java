/**
 * The IPFS path, subdomain, DNSLink and trustless gateways over a {@link
 * io.startrail.gateway.ContentSource}, and /routing/v1 over a {@link
 * io.startrail.gateway.RoutingSource}. It neither stores nor fetches. All the work for one request
 * runs on that request's server thread.
 */
@NullMarked
package io.startrail.gateway;

import org.jspecify.annotations.NullMarked;
