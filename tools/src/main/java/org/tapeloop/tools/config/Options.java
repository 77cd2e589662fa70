package org.tapeloop.tools.config;

import java.util.List;
import picocli.CommandLine.IModelTransformer;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Gives a command an option for each setting. */
public final class Options implements IModelTransformer {
    @Override
    public CommandSpec transform(CommandSpec command) {
        for (Setting setting : Setting.ALL) {
            if (command.findOption(setting.name()) == null) {
                command.addOption(OptionSpec.builder("--" + setting.name())
                        .type(setting.form() == Setting.Form.PAIRS ? String[].class : String.class)
                        .paramLabel(setting.label())
                        .description(setting.help())
                        .build());
            }
        }
        return command;
    }

    /** Those that a parsed command was given. */
    static List<Value> given(CommandSpec command) {
        return Setting.ALL.stream()
                .flatMap(setting -> command.findOption(setting.name()).originalStringValues().stream()
                        .map(typed -> setting.parse(typed, "--" + setting.name() + ": ")))
                .toList();
    }
}
