/**
 * What is wanted because the operator chose it: followed sites. This package resolves their names,
 * decides which of their blocks this cache holds, and pins those. It fetches nothing itself.
 */
@NullMarked
package io.startrail.cache.site;

import org.jspecify.annotations.NullMarked;
