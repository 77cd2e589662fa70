package org.tapeloop.changer.l700;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.changer.TestLibrary.bytes;
import static org.tapeloop.changer.TestLibrary.moveCdb;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.changer.TestLibrary;

/** The door, the two CAPs, maintenance mode, fast load and auto-clean. */
class OperationTest {
    private final TestLibrary library = new TestLibrary("l700", 2, "caps=2");

    private byte[] descriptor(int address) {
        return Arrays.copyOfRange(library.read("B8 00 %04X 0001 00 0000FF 00 00".formatted(address)), 16, 36);
    }

    private List<Integer> raisedFlags() {
        byte[] page = library.read("4D 00 6E 00 00 0000 0144 00");
        return IntStream.rangeClosed(1, 64)
                .filter(flag -> page[3 + 5 * flag] == 1)
                .boxed()
                .toList();
    }

    private void dismountFromDirtyDrive() {
        library.host.takeAttentions();
        library.move(1000, 500);
        library.drives.get(0).dirty = true;
        assertThat(library.send(moveCdb(500, 1000, 0xC0))).isEqualTo("GOOD");
        library.scheduler.settle();
    }

    @Test
    void anOpenDoorAndMaintenanceModeAreNotReadyAndRaiseTheirFlags() {
        library.operate(operator -> operator.setOnline(false));
        assertThat(library.move(1000, 500)).isEqualTo("2/04/81");
        assertThat(raisedFlags()).containsExactly(0x15);
        library.open("door main");
        assertThat(library.host.send("00").sense()).isEqualTo(bytes("70 00 02 00*4 10 00*4 04 03 00*14"));
        assertThat(raisedFlags()).containsExactly(0x10);
        library.close("door main");
        assertThat(library.send("00")).isEqualTo("2/04/81");
        library.operate(operator -> operator.setOnline(true));
        assertThat(library.host.takeAttentions()).containsExactly("6/28/00");
    }

    @Test
    void theResetButtonIsAPowerOn() {
        library.send("1E 00 00 00 01 00");
        library.send("5F 06 00 00000000 0018 00", "00".repeat(15) + "01" + "00".repeat(8));
        library.operate(operator -> operator.press("reset"));
        assertThat(library.host.takeAttentions()).containsExactly("6/29/01");
        assertThat(library.read("5E 00 0000000000 0010 00")).isEqualTo(bytes("00*8"));
        assertThat(library.open("cap a")).isEqualTo("DONE");
    }

    @Test
    void anOpenCapIsOutOfSightAndOutOfReach() {
        library.open("cap b");
        library.insert("NEW001L4", 10);
        assertThat(descriptor(10)).isEqualTo(bytes("000A 34 00 3A02 00*14"));
        assertThat(List.of(
                        library.move(10, 1100),
                        library.move(1000, 29),
                        library.send("2B 00 0000 000A"),
                        library.move(1000, 30)))
                .containsExactly("2/3A/02", "2/3A/02", "2/3A/02", "GOOD");

        library.close("cap b");
        assertThat(library.host.takeAttentions()).containsExactly("6/28/01");
        assertThat(descriptor(10)).isEqualTo(bytes("000A 3B 00*13 'L4' 00 00"));
    }

    @ParameterizedTest
    @CsvSource({"a, 40", "b, 80", "a b, C0"})
    void theAttentionSaysWhichCapsWereClosed(String caps, String condition) {
        for (String cap : caps.split(" ", -1)) {
            library.open("cap " + cap);
            library.close("cap " + cap);
        }
        assertThat(library.host.send("00").sense())
                .isEqualTo(bytes("70 00 06 00*4 10 00*4 28 01 00*4 " + condition + " 00*9"));
        assertThat(library.send("00")).isEqualTo("GOOD");
    }

    @ParameterizedTest
    @CsvSource({"00, true, true", "40, false, true", "80, true, false", "C0, false, false"})
    void preventLocksTheCapsThatItDoesNotLeaveOut(String control, boolean lockedA, boolean lockedB) {
        library.send("1E 00 00 00 01" + control);
        assertThat(library.open("cap a"))
                .isEqualTo(lockedA ? "cap a is locked: a host has prevented medium removal" : "DONE");
        assertThat(library.insert("NEW001L4", 10))
                .isEqualTo(lockedB ? "cap b is locked: a host has prevented medium removal" : "DONE");
        library.host.takeAttentions();
        library.send("1E 00 00 00 00 00");
        assertThat(List.of(library.open("cap a"), library.open("cap b"))).containsOnly("DONE");
    }

    @ParameterizedTest
    @CsvSource({"off, 4/40/02, TL0002L4", "on, GOOD,"})
    void withFastLoadTheStatusDoesNotWaitForTheDrive(String setting, String failedLoad, String loadedAtStatus) {
        library.operate(operator -> operator.set("fast-load", setting));
        library.drives.get(0).failing = true;
        assertThat(library.move(1000, 500)).isEqualTo(failedLoad);
        library.scheduler.settle();
        assertThat(descriptor(500)).startsWith(bytes("01F4 0D 00 4002"));

        assertThat(library.move(1001, 501)).isEqualTo("GOOD");
        assertThat(library.drives.get(1).barcode).isEqualTo(loadedAtStatus);
        assertThat(library.move(501, 1001)).isEqualTo("5/3A/00");
    }

    @Test
    void aDriveThatIsStillLoadingIsNotAccessible() {
        library.operate(operator -> operator.set("fast-load", "on"));
        library.drives.get(0).loadTime = Duration.ofSeconds(15);
        assertThat(library.move(1000, 500)).isEqualTo("GOOD");
        assertThat(descriptor(500)).startsWith(bytes("01F4 01 00*6 80 03E8"));
        assertThat(library.move(500, 1000)).isEqualTo("5/3A/00");
        library.drives.get(0).eject();
        assertThat(descriptor(500)).startsWith(bytes("01F4 09 00*6 80 03E8"));
    }

    @Test
    void aDriveThatIsLoadingItsCleaningCartridgeIsNotAccessible() {
        library.insert("CLN001CU", 10_001);
        library.drives.get(0).loadTime = Duration.ofSeconds(15);
        dismountFromDirtyDrive();
        assertThat(descriptor(500)).startsWith(bytes("01F4 01 00*6 80 2711"));
        library.drives.get(0).eject();
        library.scheduler.advance(Duration.ofSeconds(15));
        assertThat(library.contents()).contains("10001=CLN001CU");
    }

    @Test
    void aDismountIsFollowedByACleaningThatOutlastsARestartAndAnOpenDoor() {
        library.insert("CLN001CU", 10_003);
        dismountFromDirtyDrive();
        assertThat(library.drives.get(0).barcode).isEqualTo("CLN001CU");
        assertThat(List.of(library.move(1000, 500), library.move(1000, 501))).containsExactly("2/30/03", "GOOD");

        library.restart();
        assertThat(library.move(1001, 500)).isEqualTo("2/30/03");
        library.open("door main");
        library.drives.get(0).eject();
        library.close("door main");
        library.host.takeAttentions();
        assertThat(library.contents()).contains("10003=CLN001CU");
        assertThat(library.move(1001, 500)).isEqualTo("GOOD");
    }

    @ParameterizedTest
    @CsvSource({"CLN001CU, 1100", "CLN001CU, 10000", "ABC001CU, 10001", "CLN001L4, 10001"})
    void onlyACleaningCartridgeWithClnInAReservedCellTurnsAutoCleanOn(String barcode, int address) {
        library.insert(barcode, address);
        dismountFromDirtyDrive();
        assertThat(library.move(1000, 500)).isEqualTo("GOOD");
    }

    @Test
    void aSpentCleaningCartridgeIsPassedOver() {
        library.insert("CLN001CU", 10_001);
        library.insert("CLN002CU", 10_002);
        dismountFromDirtyDrive();
        library.drives.get(0).eject();
        library.drives.get(0).dirty = true;
        library.scheduler.settle();
        dismountFromDirtyDrive();
        assertThat(library.contents()).contains("10001=CLN001CU", "500=CLN002CU");
    }

    @ParameterizedTest
    @CsvSource({"off, 4/40/02", "on, GOOD"})
    void aCartridgeThatDoesNotLoadIsADriveErrorAndCanBeMovedOut(String fastLoad, String mount) {
        library.operate(operator -> operator.set("fast-load", fastLoad));
        library.drives.get(0).damaged = "TL0001L4";
        assertThat(library.move(1000, 500)).isEqualTo(mount);
        library.scheduler.settle();
        assertThat(descriptor(500)).startsWith(bytes("01F4 0D 00 4002 0000 00 80 03E8"));
        assertThat(library.read("4D 00 47 00 00 0000 000F 00"))
                .isEqualTo(bytes(fastLoad.equals("on") ? "07 00 0000" : "07 00 0030 'F001DRIVE 0'"));

        assertThat(List.of(library.move(500, 1000), library.move(1001, 500))).containsOnly("GOOD");
    }
}
