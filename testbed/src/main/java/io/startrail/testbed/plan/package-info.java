/** Scenarios as seeded data: who takes part, and who asks for what when. */
@NullMarked
package io.startrail.testbed.plan;

import org.jspecify.annotations.NullMarked;
