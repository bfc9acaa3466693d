package io.startrail.agent.gateway;

import io.startrail.http.Overload;
import java.util.Map;

/**
 * How crowded the gateway is.
 *
 * @param waiting requests that wait for their turn
 * @param refusals since the node started, with an entry for every reason
 */
public record GatewayLoad(int connections, int waiting, Map<Overload, Long> refusals) {}
