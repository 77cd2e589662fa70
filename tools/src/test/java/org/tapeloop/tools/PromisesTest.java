package org.tapeloop.tools;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.ApplianceBuilder;
import org.tapeloop.appliance.ApplianceException;
import org.tapeloop.appliance.Topology;
import org.tapeloop.appliance.fault.FaultControl;
import org.tapeloop.appliance.fault.FaultStatus;
import picocli.CommandLine;

/**
 * What users' programs are written against, held to {@code promised.txt}. A release's lines stay there for ever; a new
 * name gets a new line. Other tests hold the OpenAPI file and the table of metrics to what is served, and a
 * configuration's keys are the options of {@code serve}.
 */
class PromisesTest {
    private static final Path ROOT = Path.of(System.getProperty("tapeloop.root"));
    private static final List<Class<?>> PUBLIC = List.of(
            Appliance.class,
            ApplianceBuilder.class,
            ApplianceException.class,
            Topology.class,
            FaultControl.class,
            FaultStatus.class);

    @Test
    void everyPromiseIsKeptAndNoneIsMadeByAccident() throws IOException {
        Set<String> offered = new TreeSet<>();
        PUBLIC.stream().flatMap(PromisesTest::members).forEach(offered::add);
        options(Tapeloop.commandLine()).forEach(offered::add);
        new YAMLMapper()
                .readTree(Appliance.class.getResourceAsStream("console/openapi.yaml"))
                .get("paths")
                .properties()
                .forEach(path -> path.getValue()
                        .fieldNames()
                        .forEachRemaining(method -> offered.add("route " + path.getKey() + " " + method)));
        offered.removeIf(line -> line.endsWith(" parameters"));
        Pattern.compile("(?m)^\\| `([a-z_]+)` \\|")
                .matcher(Files.readString(ROOT.resolve("docs/metrics.md")))
                .results()
                .forEach(row -> offered.add("metric " + row.group(1)));

        assertThat(offered)
                .containsExactlyInAnyOrderElementsOf(
                        Files.readAllLines(ROOT.resolve("tools/src/test/resources/promised.txt")));
    }

    private static Stream<String> members(Class<?> type) {
        String prefix = "java " + type.getSimpleName() + ".";
        return type.isEnum()
                ? Stream.of(type.getEnumConstants()).map(constant -> prefix + ((Enum<?>) constant).name())
                : Stream.of(type.getDeclaredMethods())
                        .filter(PromisesTest::isPromised)
                        .map(method -> prefix
                                + method.toGenericString()
                                        .replaceFirst("public (?:\\w+ )*(.+) \\S+\\.(\\w+\\(.*\\)).*", "$2 $1")
                                        .replaceAll("\\b[a-z]+\\.", ""));
    }

    /** A method that names an internal class is internal too. */
    private static boolean isPromised(Method method) {
        String signature = method.toGenericString();
        for (Class<?> type : PUBLIC) {
            signature = signature.replaceAll(Pattern.quote(type.getName()) + "\\b", "");
        }
        return Modifier.isPublic(method.getModifiers()) && !signature.contains("org.tapeloop");
    }

    private static Stream<String> options(CommandLine command) {
        String name = command.getCommandSpec().qualifiedName();
        Stream<String> own = command.getCommandSpec().options().stream()
                .filter(option -> !option.inherited() && !option.usageHelp() && !option.versionHelp())
                .flatMap(option -> Stream.of(option.names()))
                .map(option -> name + " " + option);
        return Stream.of(
                        Stream.of(name),
                        own,
                        command.getSubcommands().values().stream().flatMap(PromisesTest::options))
                .flatMap(lines -> lines);
    }
}
