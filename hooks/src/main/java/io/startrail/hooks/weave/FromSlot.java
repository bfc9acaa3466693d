package io.startrail.hooks.weave;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Gives a parameter of advice the handler in its {@link Weave}'s {@link Slot}, which is null while
 * no agent is attached. It is {@code @Advice.FieldValue} without the need to name the field.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.PARAMETER)
public @interface FromSlot {}
