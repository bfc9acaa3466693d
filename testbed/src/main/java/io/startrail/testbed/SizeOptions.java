package io.startrail.testbed;

import io.startrail.testbed.plan.Parameter;
import io.startrail.testbed.plan.Scenario;
import io.startrail.testbed.plan.Setup;
import picocli.CommandLine.IModelTransformer;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Gives the command an option for each {@link Parameter}. */
final class SizeOptions implements IModelTransformer {
  @Override
  public CommandSpec transform(CommandSpec spec) {
    for (Parameter parameter : Parameter.values()) {
      if (spec.findOption(parameter.flag()) == null) {
        spec.addOption(
            OptionSpec.builder(parameter.flag())
                .type(String.class)
                .paramLabel(parameter.kind().name())
                .description(parameter.description())
                .build());
      }
    }
    return spec;
  }

  /** The defaults, changed by the options that were given. */
  static Setup apply(CommandSpec spec, Scenario scenario, Setup defaults) {
    Setup setup = defaults;
    for (Parameter parameter : Parameter.values()) {
      String text = spec.findOption(parameter.flag()).getValue();
      if (text == null) {
        continue;
      }
      if (!defaults.has(parameter)) {
        throw new IllegalArgumentException(
            "%s has no %s; it takes %s"
                .formatted(
                    scenario.label(),
                    parameter.flag(),
                    Choices.listed(defaults.values().keySet(), Parameter::flag)));
      }
      setup = setup.with(parameter, text);
    }
    return setup;
  }
}
