/**
 * The endpoint for publishers. {@link io.startrail.publish.PublishHandler} finds out who is
 * calling, and a {@link io.startrail.publish.Protocol} translates the request to {@link
 * io.startrail.cache.upload.api.Publishing}. The packages rpc, pinning and deploy have one each.
 */
@NullMarked
package io.startrail.publish;

import org.jspecify.annotations.NullMarked;
