package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.openqa.selenium.Keys;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.ApplianceBuilder;
import org.tapeloop.appliance.Topology;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.host.BuiltInHost;
import org.tapeloop.host.LoopHostLink;
import org.tapeloop.tools.exercise.Cli;
import org.tapeloop.transport.Endpoint;
import org.tapeloop.transport.PortThread;

/** The console shows what is so now, in words that a user knows. */
class ConsoleStateIT extends ConsoleFixture {
    private static final String OTHER_HOST = "30:00:00:00:00:00:00:01";

    @Test
    void theInspectorAndItsNoticesFollowWhatOthersDo() throws Exception {
        try (Appliance library = library().start()) {
            open(library);
            select("TL0002L4");
            browser.see("#inspected-facts", "0 filemarks");
            tapeloop(library, "cartridge", "protect", "TL0002L4");
            browser.see("#inspected-facts", "protected");
            browser.see("#protect", "Unprotect");
            assertThat(browser.count(".rack .cell.protected[aria-label*='TL0002L4 · LTO-4 · protected']"))
                    .isOne();
            tapeloop(library, "cartridge", "protect", "--off", "TL0002L4");
            browser.miss("#inspected-facts", "protected");
            browser.await(".rack .cell.protected", 0);

            browser.type("#new-label", "BACK01L4", Keys.ENTER);
            browser.see("#library .notice", "BACK01L4 is now in import/export cell 10.");
            host(library, "move", "BACK01L4", "cap:2");
            browser.miss("#library .notice", "BACK01L4");

            select("BACK01L4");
            tapeloop(library, "library", "condition", "cause", "cap-failure", "--address", "11");
            browser.see("#health", "Ready, with trouble: cap failure");
            browser.type("#label-state", Keys.ARROW_DOWN);
            browser.see("#library .notice.bad", "cap");
            Wait.until(
                    "the refused state is taken back",
                    Duration.ofMinutes(1),
                    () -> browser.script("return document.getElementById('label-state').value")
                            .equals("readable"));
            tapeloop(library, "library", "condition", "clear");
            browser.miss("#library .notice", "cap");

            browser.type("#label-state", Keys.ARROW_DOWN, Keys.ARROW_DOWN);
            browser.await(".cell[aria-label*='label missing']", 1);
            browser.assertWellBehaved();
        }
    }

    @Test
    void theHeaderSaysWhatHostsGetAndAStuckCartridgeCanBeRemoved() throws Exception {
        try (Appliance library = library().start()) {
            open(library);
            tapeloop(library, "library", "condition", "cause", "inoperable");
            browser.see("#health", "Not ready: hosts get NOT READY");
            browser.see("#health", "2/04/03");
            assertThat(library.isReady())
                    .as("/healthz, which conditions leave alone")
                    .isTrue();
            tapeloop(library, "library", "condition", "clear");
            library.faults().add("{fault: sense, sense: 2/04/01, every: 1}");
            browser.see("#health", "Not ready: a fault rule answers hosts with NOT READY");
            library.faults().clear();

            tapeloop(library, "library", "condition", "cause", "cartridge-in-hand");
            String loop = "loop:" + Endpoint.format(library.fibreAddress().orElseThrow());
            assertThat(Cli.run("host", "--attach", loop, "move", "TL0001L4", "drive:0")
                            .exit())
                    .isOne();
            browser.see("#health", "Not ready: TL0001L4 is stuck in the hand");
            select("TL0001L4");
            browser.see("#inspected", "Hand 0");
            browser.type("#remove", Keys.ENTER);
            browser.see(".rack.shelf", "TL0001L4");
            browser.see("#health.good", "Ready");
            browser.assertWellBehaved();
        }
    }

    @ParameterizedTest
    @CsvSource({"PRIVATE_LOOP", "PUBLIC_LOOP"})
    void theRingDoesNotNameADeadHostAtItsOldAddress(Topology topology) throws Exception {
        try (Appliance library = library().topology(topology).start()) {
            open(library);
            InetSocketAddress hub = (InetSocketAddress) library.fibreAddress().orElseThrow();
            // A private host, since the fabric logs a public one out as soon as its AL_PA has gone.
            try (BuiltInHost first = BuiltInHost.attach(new LoopHostLink(hub, 0xE8, false), Wwn.parse(HOST))) {
                assertThat(first.discover(Duration.ofMinutes(1))).hasSize(3);
                browser.see("#ring", "host");
                browser.type("#ring", Keys.END);
                browser.see("#station", HOST);
                // The hub sees what a killed process leaves: a fibre that ends with no LOGO.
                first.inspect(port -> {
                    port.link().stop();
                    return true;
                });
                browser.see("#logins", "silent since LIP");
            }
            browser.miss("#ring", "E8");
            try (PortThread thread = new PortThread("newcomer")) {
                Wwn name = Wwn.parse(OTHER_HOST);
                Link silent = new LoopHostLink(hub, 0xE8)
                        .open(thread, new PortIdentity("newcomer", name, name, "TEST", ""))
                        .link();
                thread.run(() -> silent.start(new Link.Listener() {
                    @Override
                    public void onFrame(Frame frame) {
                        frame.release();
                    }

                    @Override
                    public void onEvent(LinkEvent event) {}
                }));
                browser.see("#ring", "E8");
                browser.type("#ring", Keys.END);
                browser.see("#station", "AL_PA E8");
                assertThat(browser.text("#logins")).as("until RR_TOV ends").contains(HOST);
                assertThat(browser.text("#station")).doesNotContain(HOST);
            }
            browser.assertWellBehaved();
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            l700e | frames=2 caps=2 size=1/3 | Open CAP A of frame 1, Open CAP B of frame 2, Open door of frame 2, Reset
            3570  |                          | Open priority cell, Open magazine 2, Unload drive0, Unload drive1, Push in
            3582  |                          | Open I/O slot, Open magazine 1, Open door
            """)
    void buttonsBearNoInternalNames(String model, String options, String buttons) throws Exception {
        ApplianceBuilder builder = library().model(model);
        for (String option : options == null ? new String[0] : options.split(" ", -1)) {
            builder.set(option.split("=", -1)[0], option.split("=", -1)[1]);
        }
        try (Appliance library = builder.start()) {
            open(library);
            browser.see("#operator", "Take offline");
            assertThat(browser.text("#operator button").lines()).contains(buttons.split(", ", -1));
            assertThat(browser.text("#operator button, .rack h4"))
                    .doesNotContainPattern("\\b(main|a|b|magazine|[Uu]nload|[Ss]tart)\\d|\\bio\\b");
        }
    }

    @ParameterizedTest
    @CsvSource({"PUBLIC_LOOP, loop", "FABRIC, fcoe"})
    void theHintIsACommandThatReachesThisLibrary(Topology topology, String link) throws Exception {
        try (Appliance library = library().topology(topology).start()) {
            open(library);
            browser.see("#attach-hint", "tapeloop host --attach " + link + ":127.0.0.1:");
            Cli run = Cli.run(
                    browser.text("#attach-hint").substring("tapeloop ".length()).split(" ", -1));
            assertThat(run.out())
                    .as(run.err())
                    .contains(browser.text("#identity").split(" · ", -1)[1]);
        }
    }

    @Test
    void aNewCartridgeIsOfTheKindThatItsLabelNamesAndALabelThatHostsConfuseIsWarnedOf() throws Exception {
        try (Appliance library = library().start()) {
            open(library);
            browser.see("#health", "Ready");
            browser.type("#new-label", "NEW001L3", Keys.ENTER);
            browser.await(".cell[aria-label$='NEW001L3 · LTO-3']", 1);
            browser.type("#new-label", "NEW001L4", Keys.ENTER);
            browser.see("#label-warnings", "all as NEW001");
            tapeloop(library, "cartridge", "delete", "--yes", "NEW001L3");
            browser.await("#label-warnings li", 0);
        }
    }

    @Test
    void labelsOfDotsCanBeInspectedAndProtected() throws Exception {
        try (Appliance library = library().start()) {
            open(library);
            for (String label : List.of(".", "..")) {
                browser.type("#new-label", label, Keys.ENTER);
                browser.see("#library .notice", label + " is now in");
                select(label);
                browser.see("#inspected-facts", "0 filemarks");
                browser.type("#protect", Keys.ENTER);
                browser.see("#inspected-facts", "protected");
                assertThat(tapeloop(library, "cartridge", "show", "--json", label))
                        .contains("\"write_protected\" : true");
            }
            browser.assertWellBehaved();
        }
    }
}
