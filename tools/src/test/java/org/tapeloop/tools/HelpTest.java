package org.tapeloop.tools;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.appliance.http.TokenHash;
import org.tapeloop.tools.exercise.Cli;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

class HelpTest {
    /** The program and its arguments, within a line for a shell. */
    private static final Pattern CALL = Pattern.compile("(?:^|[ (])tapeloop ([^|>#)]*)");

    @TempDir
    static Path folder;

    private static Stream<CommandSpec> andBelow(CommandLine command) {
        return Stream.concat(
                Stream.of(command.getCommandSpec()),
                command.getSubcommands().values().stream().flatMap(HelpTest::andBelow));
    }

    @Test
    void everyCommandsHelpEndsWithExamplesOfItThatParse() {
        for (CommandSpec command : andBelow(Tapeloop.commandLine()).toList()) {
            String name = command.qualifiedName();
            List<String> examples = Examples.of(command);
            assertThat(examples).as("[%s] in examples.txt", name).isNotEmpty();
            String[] asking = (name + " --help").substring("tapeloop ".length()).split(" ");
            assertThat(Cli.run(asking).out())
                    .containsOnlyOnce("Examples:")
                    .endsWith(examples.get(examples.size() - 1) + "\n");
            for (String example : examples) {
                Matcher call = CALL.matcher(example);
                assertThat(call.find()).as(example).isTrue();
                List<CommandLine> parsed = Tapeloop.commandLine()
                        .parseArgs(call.group(1).strip().split(" +"))
                        .asCommandLineList();
                assertThat(parsed)
                        .as(example)
                        .anyMatch(each -> each.getCommandSpec().qualifiedName().equals(name));
            }
        }
    }

    @Test
    void theManPageHasEveryCommandWithItsOptionsAndExamples() throws IOException {
        Path file = folder.resolve("tapeloop.1.gz");
        ManPage.main(new String[] {file.toString()});
        String page;
        try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
            page = new String(in.readAllBytes(), StandardCharsets.UTF_8);
        }
        assertThat(page)
                .startsWith(".TH TAPELOOP 1")
                .contains(".TP\n.B\n\\&\\-\\-drives N\n\\&How many drives (default: 2).\n")
                .contains("\\&tapeloop cartridge export TL0001L4 copy.aws \\-\\-force\n");
        andBelow(Tapeloop.commandLine())
                .skip(1)
                .forEach(command -> assertThat(page).containsOnlyOnce(".SS\n\\&" + command.qualifiedName() + "\n"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"--token %s", "--token=%s", "--token-file %s"})
    void aTokenOnTheCommandLineIsRefusedWithoutBeingRepeated(String option) {
        String token = TokenHash.newToken();
        Cli run = Cli.run(("library status --http 127.0.0.1:0 " + option.formatted(token)).split(" "));
        run.assertRefused(2, "--token");
        assertThat(run.err()).doesNotContain(token);
    }

    @BeforeAll
    static void writeScript() throws IOException {
        Files.writeString(folder.resolve("tapeloop.bash"), Cli.run("completion").out());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            tapeloop se                                          | serve
            tapeloop serve --mod                                 | --model
            tapeloop serve --model l70                           | l700 l700e
            tapeloop serve --model=sc                            | scalar-1000
            tapeloop serve --data library --drive-model lto4     | lto4
            tapeloop config check f.yaml --topology p            | private-loop public-loop
            tapeloop host --attach loop:127.0.0.1:3301 --json di | discover
            tapeloop exercise lost-srr surprise-                 | surprise-logo surprise-prlo
            tapeloop library door cl                             | close
            tapeloop library label A --json mi                   | missing
            tapeloop fault add lip --opc                         | --opcode
            """)
    void bashCompletes(String line, String words) throws Exception {
        Process bash = new ProcessBuilder(
                        "bash",
                        "-c",
                        "source tapeloop.bash; COMP_LINE=$0 COMP_POINT=${#0}; _tapeloop; echo \"${COMPREPLY[*]}\"",
                        line)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        assertThat(bash.getInputStream()).hasContent(words);
        assertThat(bash.waitFor()).isZero();
    }
}
