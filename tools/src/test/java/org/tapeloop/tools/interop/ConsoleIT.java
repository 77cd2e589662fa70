package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.ApplianceBuilder;
import org.tapeloop.appliance.Topology;
import org.tapeloop.appliance.http.TokenHash;
import org.tapeloop.fc.exchange.Reply;
import org.tapeloop.fc.exchange.Service;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.gs.CtMessage;
import org.tapeloop.fc.gs.NameServerRequests;
import org.tapeloop.host.BuiltInHost;
import org.tapeloop.tools.FreePort;
import org.tapeloop.tools.host.IscsiHost;

/** The web console in Chromium, with no mouse. */
class ConsoleIT extends ConsoleFixture {
    private static final String HOSTILE = "<img src=x onerror=alert(1)>\"'&amp;/?#%";
    private static final int HOST_ID = 0x0101E8;

    @Test
    void aCartridgeIsInsertedAndLoadedAndALostStatusIsRecovered() throws Exception {
        try (Appliance library = library().start()) {
            open(library);
            browser.see("#health", "Ready");
            browser.type("#operator button", Keys.ENTER);
            browser.see(".rack.import-export h4", "0 of 20 full · open");
            browser.type("#new-label", "BACK01L4", Keys.ENTER);
            browser.see(".rack.import-export h4", "1 of 20 full · open");
            browser.type("#operator button", Keys.ENTER);
            browser.await(".rack.open", 0);
            browser.type("#trace-match", "REC,SRR");
            browser.see("#drive0", "no cartridge");

            host(library, "move", "BACK01L4", "drive:0");
            browser.see("#drive0", "BACK01L4");
            browser.see("#drive0 .activity", "loaded");
            browser.see(".rack.import-export h4", "0 of 20 full");
            assertThat(browser.isFocused("#trace-match"))
                    .as("the focus, after updates")
                    .isTrue();
            assertThat(browser.script("return document.activeElement.value")).isEqualTo("REC,SRR");

            browser.type("#fault-frame", "status", Keys.ENTER);
            browser.see("#faults .notice", "frame: 'status' is not one of");
            browser.press(Keys.BACK_SPACE.toString().repeat("status".length()), "fcp-rsp");
            browser.type("#fault-opcode", "write", Keys.ENTER);
            browser.see("#rules", "drop --frame fcp-rsp --opcode write");
            browser.see("#rules", "armed, 0 hits");
            browser.see("#recoveries", "No recovery so far");
            browser.type("#capture-name", "lost", Keys.ENTER);
            browser.see("#capture-state", "Writing");

            write(library, "BACK01L4");
            browser.see("#rules", "spent, 1 hit");
            browser.see("#recoveries", "SRR for status ×1");
            browser.see("#frames .recovery", "SRR for OX_ID");
            browser.see("#drive0", "file 1 · block 4 of 4");

            browser.type("#capture-toggle", Keys.ENTER);
            browser.see("#capture-toggle", "Start");
            browser.type("#capture-files button", Keys.ENTER);
            assertThat(readWithTshark("lost.pcapng")).anyMatch(line -> line.contains("PRLI"));
            browser.type("#rules button", Keys.ENTER);
            browser.await("#rules li", 0);
            assertThat(library.faults().list()).isEmpty();
            assertThat(browser.isFocused("#faults"))
                    .as("the focus, when its button has gone")
                    .isTrue();
            browser.assertWellBehaved();
        }
    }

    private static Reply registerName(BuiltInHost host, int portId, String name) throws Exception {
        return ask(host, PortId.DIRECTORY_SERVER, NameServerRequests.registerSymbolicName(portId, name));
    }

    /** FDMI's RHBA for an adapter with one port, whose only attribute is its model. */
    private static Reply registerModel(BuiltInHost host, String model) throws Exception {
        CompletableFuture<Reply> loggedIn = new CompletableFuture<>();
        host.inspect(port -> {
            port.logins().login(PortId.MANAGEMENT_SERVER, loggedIn::complete);
            return true;
        });
        assertThat(loggedIn.get()).isInstanceOf(Reply.Accepted.class);
        long name = Wwn.parse(HOST).bits();
        ByteBuf body =
                Unpooled.buffer().writeLong(name).writeInt(1).writeLong(name).writeInt(1);
        body.writeShort(4).writeShort(4 + 64).writeBytes(Arrays.copyOf(model.getBytes(StandardCharsets.UTF_8), 64));
        return ask(host, PortId.MANAGEMENT_SERVER, new CtMessage(CtMessage.FDMI, 0x0200, 0, 0, 0, body).encode());
    }

    private static Reply ask(BuiltInHost host, int server, ByteBuf request) throws Exception {
        CompletableFuture<Reply> registered = host.inspect(port -> {
            CompletableFuture<Reply> reply = new CompletableFuture<>();
            port.exchanges().request(port.routeTo(server), Service.COMMON_TRANSPORT, request, 0, reply::complete);
            return reply;
        });
        return registered.get();
    }

    @Test
    void theTraceMarksFailuresAndNamesAFilterThatIsRefused() throws Exception {
        try (Appliance library = library().start();
                BuiltInHost host = logIn(library);
                SocketChannel fcoe = SocketChannel.open(library.fcoeAddress().orElseThrow())) {
            open(library);
            browser.type("#trace-match", "x,".repeat(17));
            browser.see("#trace-state", "bad filter: at most 16 texts");
            browser.see("#health", "Ready");
            // Only an answer to a filter that is accepted takes the complaint away, so the trace is then collecting.
            browser.script("document.activeElement.value = ''");
            browser.see("#trace-state", "live");

            registerName(host, HOST_ID + 1, "another port's");
            browser.see("#frames .bad", "RJT (RSPN_ID)");
            String badCrc = "0000003c 0efd00000001 0efd00000002 8906 00000000000000000000000000 2e"
                    + "81000001 00000002 00090000 00000000 1234ffff 00000000 deadbeef 42000000";
            fcoe.write(ByteBuffer.wrap(HexFormat.of().parseHex(badCrc.replace(" ", ""))));
            browser.see("#frames .bad", "ABTS [bad crc]");
            browser.assertWellBehaved();
        }
    }

    @Test
    void anIscsiHostIsListedOnceWithItsSessions() throws Exception {
        try (Appliance library = library().iscsi("127.0.0.1:0").start();
                IscsiHost changer = new IscsiHost(library, "changer")) {
            open(library);
            try (IscsiHost drive = new IscsiHost(library, "drive1")) {
                browser.see("#logins", "drive1");
                assertThat(browser.text("#logins"))
                        .containsOnlyOnce(IscsiHost.NAME)
                        .contains("iSCSI", "changer");
            }
            browser.miss("#logins", "drive1");
            browser.see("#hosts", "2 logins");
            browser.assertWellBehaved();
        }
    }

    @Test
    void hostileNamesAreText() throws Exception {
        try (Appliance library = library().start();
                BuiltInHost host = logIn(library)) {
            assertThat(registerName(host, HOST_ID, HOSTILE)).isInstanceOf(Reply.Accepted.class);
            open(library);
            browser.see("#logins .symbolic", HOSTILE);
            assertThat(registerModel(host, HOSTILE)).isInstanceOf(Reply.Accepted.class);
            browser.see("#logins .machine", HOSTILE);
            browser.type("#ring", Keys.END);
            browser.see("#station", "AL_PA E8 · 01.01.e8 · " + HOST + " · " + HOSTILE);
            browser.press(Keys.HOME);
            browser.see("#station", "FL_Port · AL_PA 00 · loop master");

            browser.type("#new-label", HOSTILE);
            browser.type("#create [value=shelve]", Keys.ENTER);
            browser.see(".rack.shelf", HOSTILE);
            browser.type(".rack.shelf .cells", Keys.ENTER);
            browser.see("#inspected", "Shelf: " + HOSTILE);
            browser.see("#inspected-facts", "0 filemarks");
            browser.type("#protect", Keys.ENTER);
            browser.see("#inspected-facts", "protected");
            browser.type(".rack.storage .cells", Keys.ARROW_RIGHT, Keys.ARROW_RIGHT, Keys.ARROW_RIGHT, Keys.ENTER);
            browser.see("#inspected", "Cell 1003: empty");
            browser.type("#insert-here", Keys.ENTER);
            browser.see("#inspected", "Cell 1003: " + HOSTILE);
            browser.see("#library .notice", HOSTILE);
            assertThat(browser.count("main img")).isZero();
            browser.assertWellBehaved();
        }
    }

    @Test
    void scenariosRunAgainstTheBuiltInHostAndAgainstOneOfTheLibrary() throws Exception {
        try (Appliance library = library().start()) {
            open(library);
            browser.see("#health", "Ready");
            runScenario("lost-transfer-ready");
            browser.see("#verdicts", "1 pass");
            browser.see("#scenario-report tr.bad", "FCP_XFER_RDY");
            browser.type("#scenario-report button", Keys.ENTER);
            assertThat(readWithTshark("lost-transfer-ready.pcapng")).isNotEmpty();

            try (BuiltInHost host = logIn(library)) {
                browser.see("#scenario-host", HOST);
                browser.type("#scenario-host", Keys.ARROW_DOWN);
                browser.see("#scenario-warning", "strike this library");
                runScenario("surprise-logo");
                browser.see("#rules", "--initiator " + HOST);
                browser.see("#run-all", "Stop");
                browser.type("#run-all", Keys.ENTER);
                browser.await("#rules li", 0);
            }
            runScenario("busy-filemark");
            browser.see("#rules", "busy --opcode write-filemarks");
            write(library, "TL0001L4");
            browser.see("#verdicts", "1 pass");
            browser.see("#scenario-report li.good", "repeats the command");
            browser.assertWellBehaved();
        }
    }

    @Test
    void theTokenIsAskedForOnceAndALibraryThatStopsIsMissed() throws Exception {
        ApplianceBuilder builder = library()
                .model("3582")
                .topology(Topology.FABRIC)
                .http(FreePort.onLoopback())
                .tokenHash(TokenHash.of("open-sesame-0123456789").phcString());
        try (Appliance library = builder.start()) {
            open(library);
            browser.type("#token", "wrong", Keys.ENTER);
            browser.see("#login-problem", "not accepted");
            assertThat(browser.count(".cell[role]")).isZero();
            browser.type("#token", "open-sesame-0123456789", Keys.ENTER);
            browser.see("#health", "Ready");
            browser.reload();
            browser.see("#ring", "Switch");
            assertThat(browser.script("return JSON.stringify(localStorage) + document.cookie"))
                    .asString()
                    .doesNotContain("sesame");

            browser.type("#capture-name", "guarded", Keys.ENTER);
            browser.see("#capture-toggle", "Stop");
            browser.type("#capture-toggle", Keys.ENTER);
            browser.see("#capture-toggle", "Start");
            browser.type("#capture-files button", Keys.ENTER);
            readWithTshark("guarded.pcapng");
            browser.type("#operator [name=online]", Keys.ENTER);
            browser.see("#health", "Not ready: ");
            browser.type("#new-label", "HALF");
        }
        browser.see("#unreachable", "What is shown is from");
        try (Appliance again = builder.start()) {
            browser.see("#health", "Ready");
            assertThat(browser.text("#unreachable")).isEmpty();
            assertThat(browser.script("return document.activeElement.value")).isEqualTo("HALF");
            browser.assertWellBehaved();
        }
    }
}
