package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.host.BuiltInHost;

/** An action in the console runs once, and its result is not lost. */
class ConsoleActionsIT extends ConsoleFixture {
    /** Lets the library carry out the requests to a route, and loses so many of their answers. */
    private static void loseAnswers(String route, int count) {
        browser.script("""
                let [route, count] = arguments;
                const real = window.fetch;
                window.fetch = async (url, options) => {
                  const response = await real(url, options);
                  if (options.method !== 'GET' && url.split('?')[0].endsWith(route) && count-- > 0) {
                    throw new TypeError('Failed to fetch');
                  }
                  return response;
                };""", route, count);
    }

    @Test
    void theFaultFormShowsTheKeysThatTheChosenKindNeeds() throws Exception {
        try (Appliance library = library().start()) {
            open(library);
            browser.await("#fault-kind option[value=set-field]", 1);
            browser.type("#fault-kind", "set-field");
            browser.await("#choices-field option[value='xfer-rdy.burst-len']", 1);
            browser.type("#fault-field", "xfer-rdy.burst-len");
            browser.type("#fault-value", "0", Keys.ENTER);
            browser.see("#rules", "set-field --field xfer-rdy.burst-len --value 0");

            browser.type("#fault-kind", Keys.HOME, "reject");
            browser.type("#fault-task-management", "any", Keys.ENTER);
            browser.see("#rules", "reject --task-management any");
            browser.assertWellBehaved();
        }
    }

    @Test
    void aDoublePressOrALostAnswerActsOnce() throws Exception {
        try (Appliance library = library().start()) {
            open(library);
            browser.type("#fault-frame", "abts");
            browser.doubleClick("#arm button", "#rules li");
            assertThat(library.faults().list()).hasSize(1);

            loseAnswers("/faults", 1);
            browser.type("#fault-opcode", "write", Keys.ENTER, Keys.ENTER);
            browser.see("#rules", "--opcode write");
            browser.await("[aria-busy]", 0);
            assertThat(browser.text("#faults .notice")).isEmpty();
            assertThat(library.faults().list()).hasSize(2);

            // The second rule's button has moved under the pointer by the second click.
            browser.doubleClick("#rules button", "#rules li:only-child");
            assertThat(library.faults().list()).hasSize(1);
            browser.assertWellBehaved();
        }
    }

    @Test
    void makeAndInsertGivesTheRightPlaceWhateverAnswerIsLost() throws Exception {
        try (Appliance library = library().start()) {
            open(library);
            browser.see("#health", "Ready");
            loseAnswers("/library/create", 1);
            loseAnswers("/library/insert", 1);
            browser.type("#new-label", "BACK01L4", Keys.ENTER);
            browser.see("#library .notice.good", "BACK01L4 is now in import/export cell 10.");

            loseAnswers("/library/insert", Integer.MAX_VALUE);
            browser.type("#new-label", "BACK02L4", Keys.ENTER);
            browser.see(
                    "#library .notice.bad",
                    "did not answer the request to insert it. It is now in import/export cell 11.");
            browser.assertWellBehaved();
        }
    }

    private static void drain(Path pipe, CompletableFuture<Boolean> mayRead) {
        try (InputStream in = Files.newInputStream(pipe)) {
            mayRead.join();
            in.transferTo(OutputStream.nullOutputStream());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Test
    void aCaptureIsStoppedOnlyByStopAndKeepsItsReport() throws Exception {
        // Nobody reads this pipe at first, so a capture into it falls behind and misses frames.
        Path pipe = folder.resolve("pipe");
        Program.run(folder, "mkfifo", pipe.toString());
        CompletableFuture<Boolean> mayRead = new CompletableFuture<>();
        Thread reader = new Thread(() -> drain(pipe, mayRead));
        reader.setDaemon(true);
        reader.start();
        try (Appliance library = library().pcap(pipe).start()) {
            open(library);
            host(library, "write", zeros(40_000_000).toString(), "--cartridge", "TL0001L4");
            browser.see("#capture-state", " missed");
            mayRead.complete(true);

            browser.type("#capture-name", "second", Keys.ENTER);
            browser.see("#captures .notice", "stop it first");
            assertThat(tapeloop(library, "capture", "status")).contains("Capturing to " + pipe);
            browser.type("#capture-toggle", Keys.ENTER);
            browser.see("#capture-toggle", "Start");
            browser.see("#captures .notice", "Stopped " + pipe);
            assertThat(browser.text("#captures .notice")).contains(" missed");

            tapeloop(library, "capture", "start", "short", "--max-size", "1kB");
            write(library, "TL0001L4");
            tapeloop(library, "capture", "stop");
            browser.reload();
            browser.see("#capture-files .warn", "it has reached its limit");
            browser.assertWellBehaved();
        }
    }

    @Test
    void aScenarioShowsItsProgressAndAStopOrAClearedRuleTellsTheTruth() throws Exception {
        try (Appliance library = library().start()) {
            open(library);
            try (BuiltInHost host = logIn(library)) {
                browser.see("#scenario-host", HOST);
                browser.type("#scenario-host", Keys.ARROW_DOWN);
                runScenario("busy-filemark");
                browser.see("#scenario-stage", "Step 1 of ");
                assertThat(browser.text("#scenario-stage"))
                        .matches(
                                "Step 1 of \\d expects that the host sets off: busy --opcode write-filemarks.* · \\d+ s left");
                browser.type("#rules button", Keys.ENTER);
                browser.see("#scenario-report", "rule was cleared before it had fired");
                browser.see("#verdicts", "1 not triggered");

                runScenario("busy-filemark");
                browser.see("#scenario-stage", "s left");
                browser.type("#run-all", Keys.ENTER);
                browser.see("#run-all", "Run all");
                assertThat(browser.text("#verdicts")).isEqualTo("1 not triggered");
                assertThat(browser.text("#scenario-report")).contains("rule was cleared");
                assertThat(browser.text("#scenario-stage")).isEmpty();
            }
            browser.assertWellBehaved();
        }
    }
}
