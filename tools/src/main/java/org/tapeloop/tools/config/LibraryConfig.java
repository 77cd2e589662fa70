package org.tapeloop.tools.config;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.ApplianceBuilder;
import org.tapeloop.appliance.library.Outline;
import org.tapeloop.text.Causes;

/**
 * The values that hold for one library.
 *
 * @param name empty unless it is in a list of libraries
 * @param place how an error begins that is no one value's
 * @param values in the order of {@link Setting#ALL}
 */
record LibraryConfig(String name, String place, List<Value> values) {
    /** Each layer overrides those before it. */
    static LibraryConfig of(String name, String place, List<List<Value>> layers) {
        List<Value> values = new ArrayList<>();
        for (List<Value> layer : layers) {
            for (Value value : layer) {
                values.removeIf(value::overrides);
                values.add(value);
            }
        }
        List<String> order = Stream.concat(Setting.ALL.stream().map(Setting::name), Stream.of(ConfigFile.ACCESS))
                .toList();
        values.sort(Comparator.comparingInt(value -> order.indexOf(value.setting())));
        return new LibraryConfig(name, place, List.copyOf(values));
    }

    Optional<Value> find(String setting) {
        return values.stream().filter(value -> value.setting().equals(setting)).findFirst();
    }

    ApplianceBuilder builder() {
        return builderOf(values);
    }

    private static ApplianceBuilder builderOf(List<Value> some) {
        ApplianceBuilder builder = Appliance.builder();
        some.forEach(value -> value.applyTo(builder));
        return builder;
    }

    Outline check() throws IOException {
        ApplianceBuilder builder = builder();
        try {
            return builder.check();
        } catch (IllegalArgumentException e) {
            throw error(culprit(e).map(Value::place).orElse(place), Causes.of(e));
        } catch (IOException e) {
            throw new IOException(about() + Causes.of(e), e);
        }
    }

    /** The builder does not know where its values came from. The one at fault is the first that brings this refusal. */
    private Optional<Value> culprit(IllegalArgumentException refusal) throws IOException {
        for (int count = 1; count <= values.size(); count++) {
            try {
                builderOf(values.subList(0, count)).check();
            } catch (IllegalArgumentException e) {
                if (Objects.equals(e.getMessage(), refusal.getMessage())) {
                    return Optional.of(values.get(count - 1));
                }
            }
        }
        return Optional.empty();
    }

    /** An error at the line that gives this setting, or if none does, at the library's. */
    IllegalArgumentException errorAt(String setting, String problem) {
        return error(find(setting).map(Value::place).orElse(place), problem);
    }

    private IllegalArgumentException error(String at, String problem) {
        return new IllegalArgumentException(at + about() + problem);
    }

    /** What tells its errors from the other libraries'. */
    String about() {
        return name.isEmpty() ? "" : "library " + name + ": ";
    }
}
