package org.tapeloop.appliance;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tapeloop.fc.fcp.TaskManagement;
import org.tapeloop.fc.fcp.initiator.RemoteTarget;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.host.BuiltInHost;
import org.tapeloop.host.FcoeHostLink;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sense.SenseParser;

/** Two hosts contend for an L700 over FCoE, across logout, reset and a restart of the appliance. */
class ContentionTest {
    private static final Duration LIMIT = Duration.ofSeconds(60);
    private static final String CONFLICT = "status 18";
    private static final String TEST_UNIT_READY = "00";
    private static final String RESERVE = "16";

    @TempDir
    Path folder;

    private Appliance appliance;
    private final Host one = new Host(0x3000_0000_0000_0011L);
    private final Host two = new Host(0x3000_0000_0000_0021L);

    /** A host that keeps its name from one login to the next. */
    private final class Host {
        private final Wwn name;
        private BuiltInHost port;
        private RemoteTarget changer;
        private String data;

        Host(long name) {
            this.name = new Wwn(name);
        }

        void logIn() throws Exception {
            port = BuiltInHost.attach(new FcoeHostLink(appliance.fcoeAddress().orElseThrow()), name);
            List<RemoteTarget> found = List.of();
            for (int attempt = 0; attempt < 100 && found.size() < 2; attempt++) {
                found = port.discover(LIMIT);
            }
            changer = Collections.min(
                    found, Comparator.comparingLong(target -> target.portName().bits()));
        }

        void logOut() {
            if (port != null) {
                port.close();
            }
            port = null;
        }

        void reset() {
            assertThat(execute(ScsiRequest.manage(Lun.ZERO, TaskManagement.TARGET_RESET, LIMIT)))
                    .isEqualTo("GOOD");
        }

        String send(String cdb) {
            return send(cdb, "");
        }

        /** The outcome, past any unit attention. */
        String send(String cdb, String list) {
            String outcome = "6/";
            for (int attempt = 0; attempt < 4 && outcome.startsWith("6/"); attempt++) {
                outcome = execute(
                        list.isEmpty()
                                ? ScsiRequest.read(Lun.ZERO, Cdb.parse(cdb), 255, LIMIT)
                                : ScsiRequest.write(
                                        Lun.ZERO, Cdb.parse(cdb), Unpooled.wrappedBuffer(Bytes.hex(list)), LIMIT));
            }
            return outcome;
        }

        String read(String cdb) {
            assertThat(send(cdb)).isEqualTo("GOOD");
            return data;
        }

        String move(int from, int to) {
            return send("A5 00 0000 %04X %04X".formatted(from, to));
        }

        /** PERSISTENT RESERVE OUT, with APTPL if the action registers. */
        String out(int action, int scopeAndType, int key, int actionKey, int address) {
            return send(
                    "5F %02X %02X 00000000 0018".formatted(action, scopeAndType),
                    "%016X %016X %08X %02X 000000".formatted(key, actionKey, address, action == 0 ? 1 : 0));
        }

        private String execute(ScsiRequest request) {
            ScsiResult.Answered answer = (ScsiResult.Answered) port.execute(changer, request);
            data = ByteBufUtil.hexDump(answer.dataIn());
            answer.dataIn().release();
            byte[] sense = answer.response().sense();
            return switch (answer.response().status()) {
                case 0 -> "GOOD";
                case 2 -> SenseParser.parse(sense).orElseThrow().code();
                default -> "status %02X".formatted(answer.response().status());
            };
        }
    }

    @BeforeEach
    void start() throws Exception {
        appliance = Appliance.builder()
                .data(folder)
                .drives(1)
                .topology(Topology.FABRIC)
                .fcoe("127.0.0.1:0")
                .fibre("127.0.0.1:0")
                .http("127.0.0.1:0")
                .start();
        assertThat(appliance.awaitReady(LIMIT)).isTrue();
        one.logIn();
        two.logIn();
    }

    @AfterEach
    void stop() throws Exception {
        one.logOut();
        two.logOut();
        appliance.close();
    }

    private void restart() throws Exception {
        stop();
        start();
    }

    @Test
    void unitAndElementReservationsEndWithALogoutOrAReset() throws Exception {
        assertThat(one.send(RESERVE)).isEqualTo("GOOD");
        assertThat(List.of(two.send(TEST_UNIT_READY), two.send(RESERVE), two.send("17"), two.move(1000, 1100)))
                .containsExactly(CONFLICT, CONFLICT, "GOOD", CONFLICT);
        one.logOut();
        assertThat(two.send("16 01 07 0006", "0000 0002 03E8")).isEqualTo("GOOD");

        one.logIn();
        assertThat(List.of(one.move(1001, 1100), one.send(RESERVE), one.move(1002, 1100), two.move(1000, 1101)))
                .containsExactly(CONFLICT, CONFLICT, "GOOD", "GOOD");
        two.logOut();
        assertThat(one.send("16 01 01 0006", "0000 0001 03E9")).isEqualTo("GOOD");

        two.logIn();
        assertThat(two.move(1001, 1102)).isEqualTo(CONFLICT);
        two.reset();
        assertThat(two.send(RESERVE)).isEqualTo("GOOD");
        assertThat(one.send(TEST_UNIT_READY)).isEqualTo(CONFLICT);
        one.reset();
        assertThat(one.move(1001, 1102)).isEqualTo("GOOD");
    }

    @Test
    void persistentReservationsAndSavedPagesOutlastLogoutResetAndRestart() throws Exception {
        String addresses = "12" + "00000001" + "07d002a6" + "000a0014" + "02580001" + "0000";
        assertThat(one.send("15 11 0000 18", "00000000 1d" + addresses)).isEqualTo("GOOD");
        assertThat(List.of(one.out(0, 0, 0, 0xA, 0), two.out(0, 0, 0, 0xB, 0), one.out(1, 0x23, 0xA, 0, 2000)))
                .containsOnly("GOOD");
        one.logOut();
        two.reset();
        assertThat(two.move(2000, 600)).isEqualTo(CONFLICT);

        restart();
        assertThat(two.read("1A 08 1D 00 FF")).isEqualTo("17000000" + "9d" + addresses);
        assertThat(two.read("5E 01 0000000000 00FF"))
                .endsWith("00000010" + "000000000000000a" + "000007d0" + "00230000");
        assertThat(List.of(two.move(2000, 600), two.send(RESERVE), two.move(2001, 2100), one.move(2000, 600)))
                .containsExactly(CONFLICT, CONFLICT, "GOOD", "GOOD");
        assertThat(List.of(
                        two.out(4, 0x23, 0xB, 0xA, 2000), two.out(2, 0x23, 0xB, 0, 2000), two.out(1, 0x03, 0xB, 0, 0)))
                .containsOnly("GOOD");

        restart();
        assertThat(one.send(TEST_UNIT_READY)).isEqualTo(CONFLICT);
        assertThat(one.read("5E 00 0000000000 00FF")).endsWith("00000008" + "000000000000000b");
        assertThat(two.out(3, 0, 0xB, 0, 0)).isEqualTo("GOOD");
        assertThat(one.send(RESERVE)).isEqualTo("GOOD");
    }
}
