package org.tapeloop.tape.lto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.tape.cartridge.CartridgeSpec;
import org.tapeloop.tape.drive.Cleaning;
import org.tapeloop.tape.drive.Rig;

/** Which drive takes which cartridge, and what WORM, write protection and cleaning do. */
class GenerationsTest {
    private static final String CLEANER = "CLN001CU";

    /** For LTO-1 to 7, M8, 8 and 9: w is read and written, r only read, and - refused. */
    @ParameterizedTest
    @CsvSource({
        "lto2, ww--------",
        "lto3, rww-------",
        "lto4, -rww------",
        "lto5, --rww-----",
        "lto6, ---rww----",
        "lto7, ----rww---",
        "lto8, ------www-",
        "lto9, --------ww"
    })
    void eachGenerationTakesItsOwnMedia(String model, String expected) {
        StringBuilder found = new StringBuilder();
        for (String format : List.of("1", "2", "3", "4", "5", "6", "7", "M8", "8", "9")) {
            try (Rig rig = Rig.empty(Rig.model(model), "LTO-" + format)) {
                boolean refused = rig.await(rig.drive.load(Rig.LABEL, false)).isCompletedExceptionally();
                rig.host.takeAttentions();
                assertThat(rig.drive.accepts("LTO-" + format)).isEqualTo(!refused);
                assertThat(rig.drive.isEjected()).isEqualTo(refused);
                found.append(Map.of("GOOD", "w", "7/30/05", "r", "3/30/00", "-")
                        .get(rig.write(Rig.ascii("a")).outcome()));
            }
        }
        assertThat(found).hasToString(expected);
    }

    @ParameterizedTest
    @CsvSource({
        "lto2, 28, 42, 200",
        "lto3, 38, 44, 400",
        "lto4, 48, 46, 800",
        "lto5, 58, 58, 1500",
        "lto6, 68, 5A, 2500",
        "lto7, 78, 5C, 6000",
        "lto8, 88, 5E, 12000",
        "lto9, 98, 60, 18000"
    })
    void theHeaderAndTheDensityReportNameTheFormat(String model, String type, String density, int gigabytes) {
        try (Rig rig = Rig.loaded(model)) {
            rig.assertData("1A 00 00 00 0C 00", "0B" + type + "10 08" + density + "000000 00 000000");
            byte[] report = rig.send("44 00 00 00 00 00 00 01 00 00").data();
            ByteBuffer last = ByteBuffer.wrap(report, report.length - 52, 52).slice();
            assertThat("%06X".formatted(last.getInt(0) >>> 8)).isEqualTo(density + density + "A0");
            assertThat(last.getInt(12)).isEqualTo(gigabytes * 1000);
        }
    }

    @Test
    void theStoreSaysWhatACartridgeIsEvenWhileItIsLoaded() throws IOException {
        try (Rig rig = Rig.loaded("lto6")) {
            long changes = rig.disk.changes();
            assertThat(rig.store.describe(Rig.LABEL)).isEqualTo(new CartridgeSpec(Rig.LABEL, "LTO-6", 32 << 20));
            assertThat(rig.disk.changes()).isEqualTo(changes);
            assertThatThrownBy(() -> rig.store.describe("X")).hasMessageStartingWith("cartridge X has no folder X");
        }
    }

    @Test
    void wormIsOnlyAppendedTo() {
        try (Rig rig = Rig.empty(Rig.model("lto5"), "LTO-5-WORM").load(false)) {
            rig.assertData("1A 08 1D 00 0A 00", "23 5C 10 00 1D 1E 01 00 00 03");
            rig.record("a", "|", "|").space(1, -1);
            rig.record("b", "|").good(Rig.REWIND, "10 00 00 00 00 00");
            assertThat(rig.write(Rig.ascii("x")).outcome()).isEqualTo("7/30/0C");
            assertThat(rig.send(Rig.WRITE_FILEMARK).outcome()).isEqualTo("7/30/0C");
            assertThat(rig.send("19 00 00 00 00 00").outcome()).isEqualTo("7/30/0C");
            assertThat(rig.alerts()).containsExactly(60);
            assertThat(rig.readAll()).containsExactly("a", "|", "b", "|");
            rig.record("c");
        }
    }

    @Test
    void softwareWriteProtectLastsUntilItIsCleared() {
        String page = "10 0E 00 00 00 00 000A 40 00 %s 000000 01 00";
        try (Rig rig = Rig.loaded()) {
            assertThat(rig.select(page.formatted("14"))).isEqualTo("GOOD");
            rig.assertData("1A 08 00 00 04 00", "03 48 90 00");
            assertThat(rig.write(Rig.ascii("x")).outcome()).isEqualTo("7/27/02");
            assertThat(rig.alerts()).containsExactly(9);
            assertThat(rig.alerts()).isEmpty();
            rig.select(page.formatted("10"));
            rig.record("a");
        }
    }

    @Test
    void aDriveAsksForCleaningUntilItIsCleanedAndRemembersBoth() {
        Rig first = Rig.empty();
        first.create(new CartridgeSpec(CLEANER, "LTO-CLEAN", 1));
        first.drive.cleaning().request();
        try (Rig rig = first.restarted()) {
            assertThat(rig.alerts()).containsExactly(20);
            rig.assertData("4D 00 4C 00 00 01 00 01 00 00", "0C 00 000C 0100 60 08 0000000000000001");
            assertThat(rig.await(rig.drive.load(CLEANER, false))).isCompleted();
            assertThat(rig.send(Rig.TEST_UNIT_READY).outcome()).isEqualTo("2/30/03");
            assertThat(rig.drive.takeOut()).isEqualTo(CLEANER);
            assertThat(rig.send(Rig.TEST_UNIT_READY).outcome()).isEqualTo("2/3A/00");
            Cleaning later = rig.restarted().drive.cleaning();
            assertThat(later.isDue()).isFalse();
            assertThat(later.count()).isOne();
        }
    }

    @Test
    void aCleaningCartridgeIsUsedUpAfterFiftyCleanings() {
        try (Rig rig = Rig.empty(Rig.model("lto9"), "LTO-CLEAN")) {
            for (int use = 0; use < 50; use++) {
                assertThat(rig.await(rig.drive.load(Rig.LABEL, false))).isCompleted();
                rig.drive.takeOut();
            }
            rig.drive.cleaning().request();
            assertThat(rig.await(rig.drive.load(Rig.LABEL, false))).isCompletedExceptionally();
            assertThat(rig.send(Rig.TEST_UNIT_READY).outcome()).isEqualTo("3/30/07");
            assertThat(rig.alerts()).containsExactly(20, 22);
            assertThat(rig.drive.cleaning().count()).isEqualTo(50);
        }
    }

    @Test
    void logSelectResetsOnePageOrAllAndTellsTheOthers() {
        try (Rig rig = Rig.loaded().record("abc", "|")) {
            LocalInitiator other = rig.attach(2);
            rig.good("4C 02 42 00 00 00 00 00 00 00");
            rig.assertData("4D 00 42 00 00 00 05 00 10 00", "02 00 0014 0005 60 08 0000000000000000");
            rig.assertData("4D 00 4C 00 00 00 00 00 10 00", "0C 00 003C 0000 60 08 0000000000000003");
            assertThat(other.takeAttentions()).containsExactly("6/2A/02");
            assertThat(rig.host
                            .send("4C 00 40 00 00 00 00 00 09 00", "0C 00 0005 0000 60 01 07")
                            .outcome())
                    .isEqualTo("5/26/00");
            assertThat(rig.host
                            .send("4C 00 40 00 00 00 00 00 05 00", "0C 00 0005 00")
                            .outcome())
                    .isEqualTo("5/24/00");
            assertThat(rig.send("4C 02 71 00 00 00 00 00 00 00").outcome()).isEqualTo("5/24/00");
            rig.good("4C 00 C0 00 00 00 00 00 00 00");
            rig.assertData("4D 00 4C 00 00 00 00 00 10 00", "0C 00 003C 0000 60 08 0000000000000000");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"lto4", "lto5", "lto9"})
    void theDriveListsJustTheCommandsThatItTakesEachWithATimeout(String model) {
        try (Rig rig = Rig.empty(Rig.model(model), "LTO-4")) {
            ByteBuffer list =
                    ByteBuffer.wrap(rig.send("A3 0C 80 00 0000 00001000 00 00").data());
            assertThat(list.getInt(0)).isEqualTo(list.limit() - 4);
            List<Integer> listed = new ArrayList<>();
            for (int at = 4; at < list.limit(); at += 20) {
                listed.add(Byte.toUnsignedInt(list.get(at)));
                assertThat(list.getInt(at + 16)).isGreaterThanOrEqualTo(600);
            }
            for (int opcode = 0; opcode < 256; opcode++) {
                assertThat(rig.send("%02X".formatted(opcode)).outcome().equals("5/20/00"))
                        .as("%02Xh", opcode)
                        .isEqualTo(!listed.contains(opcode));
            }
        }
    }
}
