package org.tapeloop.appliance.assembly;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A second way to put a library together drifts from the one that {@code serve} uses, so there must be none. The test reads
 * source files, since no one class path has the tests of both modules that can see the assembly.
 */
class OneAssemblyTest {
    private static final Path ROOT = Path.of(System.getProperty("tapeloop.root"));
    private static final Path ASSEMBLY = ROOT.resolve("appliance/src/main/java/org/tapeloop/appliance/assembly");

    @ParameterizedTest
    @ValueSource(
            strings = {
                "TapeDrive",
                "TapeLibrary",
                "TargetPort",
                "DevicePort",
                "FcpTarget",
                "FabricSwitch",
                "Fcf",
                "Portal",
                "IscsiTarget"
            })
    void onlyTheAssemblyMakesThisPart(String type) throws IOException {
        assertThat(sourcesThatMake(type)).isNotEmpty().allMatch(file -> file.startsWith(ASSEMBLY));
    }

    @Test
    void anyOtherLocalPortIsAHosts() throws IOException {
        List<Path> hosts = sourcesThatMake("FcpInitiator");
        assertThat(sourcesThatMake("LocalPort"))
                .isNotEmpty()
                .allMatch(file -> file.startsWith(ASSEMBLY) || hosts.contains(file));
    }

    @Test
    void theAssemblyBindsNoSocket() throws IOException {
        assertThat(sourcesWith("import (java\\.net|io\\.netty\\.channel|org\\.tapeloop\\.transport)\\."))
                .isNotEmpty()
                .noneMatch(file -> file.startsWith(ASSEMBLY));
    }

    private static List<Path> sourcesThatMake(String type) throws IOException {
        return sourcesWith("\\bnew " + type + "\\(|\\b" + type + "::new");
    }

    private static List<Path> sourcesWith(String regex) throws IOException {
        Pattern pattern = Pattern.compile(regex);
        List<Path> found = new ArrayList<>();
        for (String module : List.of("appliance", "tools")) {
            try (Stream<Path> files = Files.walk(ROOT.resolve(module).resolve("src"))) {
                for (Path file :
                        files.filter(each -> each.toString().endsWith(".java")).toList()) {
                    if (pattern.matcher(Files.readString(file)).find()) {
                        found.add(file);
                    }
                }
            }
        }
        return found;
    }
}
