package org.tapeloop.tools.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.slf4j.LoggerFactory;
import org.tapeloop.scsi.unit.Command;

/** Runs the fuzz targets without a fuzzer: on their seeds, and on every input that was once a finding. */
class ReplayTest {
    private static final Path FINDINGS = Path.of(System.getProperty("tapeloop.root"), "tools/src/test/resources/fuzz");

    static List<Conversation.Seed> seeds() {
        try (ErrorLog log = new ErrorLog()) {
            return Seeds.all();
        }
    }

    static List<Path> findings() throws IOException {
        try (Stream<Path> files = Files.exists(FINDINGS) ? Files.walk(FINDINGS) : Stream.empty()) {
            return files.filter(Files::isRegularFile)
                    .map(FINDINGS::relativize)
                    .sorted()
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void aSeedReplaysItsConversation(Conversation.Seed seed) {
        assertThat(seed.target().run(seed.input()).nodes.goodCommands).isEqualTo(seed.goodCommands());
    }

    /** A fuzzer reaches every setup, and the seeds use only some. */
    @ParameterizedTest
    @EnumSource
    void everySetupStartsAndLeavesNothingBehind(Target target) {
        for (int setup = 0; setup <= 0xFF; setup++) {
            byte[] input = {(byte) setup};
            assertThatCode(() -> target.run(input)).as("setup %02X", setup).doesNotThrowAnyException();
        }
    }

    static Set<String> fileTargets() {
        return FileTarget.ALL.keySet();
    }

    @ParameterizedTest
    @MethodSource("fileTargets")
    void theSeedsOfAFileTargetAreRead(String name) throws IOException {
        FileTarget target = FileTarget.ALL.get(name);
        assertThat(target.seeds())
                .isNotEmpty()
                .allSatisfy(seed -> assertThat(target.read(seed)).isPositive());
    }

    @ParameterizedTest(allowZeroInvocations = true)
    @MethodSource("findings")
    void aFindingStaysFixed(Path finding) throws IOException {
        Consumer<byte[]> target = Fuzzer.named(finding.getName(0).toString());
        byte[] input = Files.readAllBytes(FINDINGS.resolve(finding));
        assertThatCode(() -> target.accept(input)).doesNotThrowAnyException();
    }

    @Test
    void aLeakIsAFinding() {
        Sandbox sandbox = new Sandbox();
        sandbox.buffer(new byte[3]);
        assertThatThrownBy(sandbox::checkNothingIsLeft).hasMessage("leak: 1 buffers of 3 bytes");
    }

    @Test
    void endlessWorkIsAFinding() {
        Sandbox sandbox = new Sandbox();
        sandbox.scheduler.execute(new Runnable() {
            @Override
            public void run() {
                sandbox.scheduler.execute(this);
            }
        });
        assertThatThrownBy(sandbox::checkNothingIsLeft).hasMessageStartingWith("hang");
    }

    @Test
    void anErrorInTheLogIsAFinding() {
        ErrorLog log = new ErrorLog();
        LoggerFactory.getLogger(Command.class).error("an internal error");
        assertThatThrownBy(log::close).hasMessage("an internal error");
    }
}
