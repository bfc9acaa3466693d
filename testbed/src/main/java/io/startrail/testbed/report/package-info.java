/** Measures, and their table, JSON, charts and page. */
@NullMarked
package io.startrail.testbed.report;

import org.jspecify.annotations.NullMarked;
