package org.tapeloop.changer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.changer.TestLibrary.bytes;
import static org.tapeloop.changer.TestLibrary.moveCdb;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementStatus;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.robot.MoveOutcome;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.local.LocalTask;
import org.tapeloop.scsi.sam.Reset;

class MoveTest {
    private static final List<String> AS_STOCKED =
            List.of("1000=TL0001L4", "1001=TL0002L4", "1002=TL0003L4", "1003=DL0004D");
    private static final String FIRST_DRIVE = "B8 04 01F4 0001 00 0000FF 00 00";

    private final TestLibrary library = new TestLibrary();

    private FakeDrive drive(int index) {
        return library.drives.get(index);
    }

    private byte[] firstDrive() {
        return Arrays.copyOfRange(library.read(FIRST_DRIVE), 16, 28);
    }

    @Test
    void movesBetweenEveryPairOfCellCapAndDrive() {
        int[] route = {1000, 1677, 10, 29, 500, 501, 11, 1100, 500, 1200};
        for (int leg = 1; leg < route.length; leg++) {
            library.drives.forEach(drive -> drive.ejected = drive.barcode != null);
            assertThat(library.move(route[leg - 1], route[leg])).isEqualTo("GOOD");
            assertThat(library.contents()).hasSize(4).contains(route[leg] + "=TL0001L4");
        }
        assertThat(library.drives).allMatch(drive -> drive.barcode == null);
        assertThat(library.store.rows)
                .contains(new Placement(
                        "TL0001L4", TestLibrary.kindOf("TL0001L4"), Element.cell(200), Element.drive(0), false, false));
        assertThat(library.core.robot().moves().get(MoveOutcome.MOVED)).isEqualTo(9);
    }

    @ParameterizedTest
    @CsvSource({
        "A5 00 0000 03F0 03F1 00 00 00 00, 5/3B/0E",
        "A5 00 0000 03E8 03E9 00 00 00 00, 5/3B/0D",
        "A5 00 0000 03E8 03E8 00 00 00 00, 5/3B/0D",
        "A5 00 0000 03EB 01F4 00 00 00 00, 5/30/00",
        "A5 00 000A 03E8 03F0 00 00 00 00, 5/21/01",
        "A5 00 0000 03E7 03F0 00 00 00 00, 5/21/01",
        "A5 00 0000 03E8 068E 00 00 00 00, 5/21/01",
        "A5 00 0000 03E8 01F6 00 00 00 00, 5/21/01",
        "A5 00 0000 03E8 0000 00 00 00 00, 5/21/01",
        "A5 00 0000 0000 03F0 00 00 00 00, 5/21/01",
        "A5 00 0000 03E8 2710 00 00 00 00, 5/21/01",
        "A5 00 0000 2711 03F0 00 00 00 00, 5/21/01",
        "A5 00 0000 2710 03F0 00 00 00 00, 5/3B/0E",
        "A5 00 0000 03E8 03F0 00 00 01 00, 5/24/00 C0 00 0A",
        "A5 00 0000 03E8 01F4 00 00 00 40, 5/24/00 C0 00 0B",
        "A5 00 0000 03E8 03F0 00 00 00 80, 5/24/00 C0 00 0B",
        "A5 00 0000 03E8 01F4 00 00 00 C0, 5/24/00 C0 00 0B",
        "2B 00 0000 01F4 00 00 00 00, GOOD",
        "2B 00 0001 01F4 00 00 00 00, 5/21/01",
        "2B 00 0000 2710 00 00 00 00, 5/21/01"
    })
    void theseMoveNothing(String cdb, String outcome) {
        assertThat(library.send(cdb)).isEqualTo(outcome);
        assertThat(library.contents()).isEqualTo(AS_STOCKED);
    }

    @Test
    void aLoadedDriveKeepsItsCartridgeUnlessTheMoveUnloadsIt() {
        library.move(1000, 500);
        assertThat(firstDrive()).isEqualTo(bytes("01F4 01 00 0000 0000 00 80 03E8"));
        assertThat(library.move(500, 1000)).isEqualTo("5/3A/00");
        drive(0).failing = true;
        assertThat(library.send(moveCdb(500, 1000, 0xC0))).isEqualTo("4/40/02");
        assertThat(drive(0).barcode).isEqualTo("TL0001L4");
        drive(0).failing = false;
        assertThat(library.send(moveCdb(500, 1000, 0xC0))).isEqualTo("GOOD");
        assertThat(library.contents()).isEqualTo(AS_STOCKED);
    }

    @Test
    void aRestartPutsCartridgesBackAsTheyWereMounted() {
        library.move(1000, 500);
        library.send(moveCdb(1001, 501, 0x80));
        library.restart();
        assertThat(library.drives)
                .extracting(drive -> drive.barcode + " " + drive.writeProtected)
                .containsExactly("TL0001L4 false", "TL0002L4 true");
        assertThat(firstDrive()).endsWith(bytes("80 03E8"));
        library.send(moveCdb(501, 1001, 0xC0));
        library.move(1001, 501);
        assertThat(drive(1).writeProtected).isFalse();
    }

    @Test
    void aCartridgeThatWillNotLoadStaysInSightAndInReach() {
        drive(0).failing = true;
        assertThat(library.move(1000, 500)).isEqualTo("4/40/02");
        assertThat(firstDrive()).isEqualTo(bytes("01F4 0D 00 4002 0000 00 80 03E8"));
        library.build();
        drive(0).failing = true;
        assertThat(library.start()).isEqualTo("READY");
        library.host = library.login(1);
        assertThat(library.move(500, 501)).isEqualTo("GOOD");
        assertThat(firstDrive()).isEqualTo(bytes("01F4 08 00*9"));
    }

    @Test
    void aDriveThatThrowsHasOnlyFailed() {
        drive(0).thrown = new IllegalStateException("bug");
        assertThat(library.move(1000, 500)).isEqualTo("4/40/02");
        assertThat(library.move(500, 1000)).isEqualTo("GOOD");
    }

    @Test
    void aBugInALaterStepDoesNotStopTheLibrary() {
        library.core.robot().addListener((move, barcode, outcome) -> {
            throw new IllegalStateException("bug");
        });
        assertThat(library.move(1000, 500)).isEqualTo("4/44/00");
        assertThat(firstDrive()).isEqualTo(bytes("01F4 01 00 0000 0000 00 80 03E8"));
    }

    @Test
    void aFailedCommitChangesNothing() {
        library.move(1000, 500);
        drive(0).ejected = true;
        List<ElementStatus> before = library.changer.snapshot();
        library.store.failing = true;
        assertThat(library.move(1001, 501)).isEqualTo("4/40/01");
        assertThat(library.move(500, 1000)).isEqualTo("4/40/01");
        assertThat(library.changer.snapshot()).isEqualTo(before);
        assertThat(library.drives).extracting(drive -> drive.barcode).containsExactly("TL0001L4", null);
        library.store.failing = false;
        assertThat(library.move(500, 1000)).isEqualTo("GOOD");
    }

    @Test
    void aSlowMoveEndsThoughItsTaskIsAbortedAndTheUnitReset() {
        library.moveTime = Duration.ofSeconds(30);
        library.restart();
        LocalInitiator other = library.login(2);
        LocalTask move = library.host.start(moveCdb(1000, 500, 0));
        library.scheduler.advance(Duration.ofSeconds(29));
        assertThat(library.send("00")).isEqualTo("B/4E/00");
        assertThat(other.start("12 00 00 00 38 00").outcome()).isEqualTo("GOOD");
        assertThat(library.contents()).isEqualTo(AS_STOCKED);
        move.abort();
        library.reset(Reset.TARGET);
        assertThat(library.host.takeAttentions()).containsExactly("6/29/03");
        assertThat(library.scheduler.nanoTime()).isEqualTo(30_000_000_000L);
        assertThat(library.move(1000, 500)).isEqualTo("5/3B/0E");
        assertThat(drive(0).barcode).isEqualTo("TL0001L4");
    }

    @Test
    void aCartridgeOnItsWayOutOfADriveIsNoFault() {
        library.moveTime = Duration.ofSeconds(30);
        library.restart();
        library.move(1000, 500);
        library.host.start(moveCdb(500, 501, 0xC0));
        List<ElementStatus.Mount> seen = new ArrayList<>();
        library.scheduler.runUntil(
                () -> !seen.add(library.changer.status(Element.drive(0)).drive().mount())
                        || !seen.add(
                                library.changer.status(Element.drive(1)).drive().mount()),
                Duration.ofMinutes(1));
        assertThat(seen).contains(ElementStatus.Mount.EJECTED).doesNotContain(ElementStatus.Mount.LOAD_FAILED);
    }

    @Test
    void theSwapCellIsASource() {
        library.store.rows.add(TestLibrary.at("SWAP01L4", new Element(ElementType.RESERVED, 0)));
        library.restart();
        assertThat(library.move(10_000, 10)).isEqualTo("GOOD");
        assertThat(library.contents()).contains("10=SWAP01L4").hasSize(5);
    }

    @Test
    void listenersHearEveryOutcome() {
        List<String> heard = new ArrayList<>();
        library.core
                .robot()
                .addListener((move, barcode, outcome) -> heard.add(barcode + " " + move.to() + " " + outcome));
        library.move(1000, 10);
        library.move(1000, 501);
        assertThat(heard)
                .containsExactly("TL0001L4 import export element 0 MOVED", "null data transfer element 1 SOURCE_EMPTY");
    }

    @Test
    void anInventoryThatCannotBeStopsTheStart() {
        Map<Placement, String> faults = Map.of(
                TestLibrary.at("X", Element.drive(2)),
                        "cartridge X is recorded in data transfer element 2, which this library does not have",
                TestLibrary.at("X", Element.cell(0)),
                        "cartridge X is recorded in storage element 0, and so is TL0001L4",
                TestLibrary.at("TL0001L4", Element.cell(9)),
                        "cartridge TL0001L4 is recorded in storage element 9 and elsewhere");
        faults.forEach((row, line) -> {
            library.store.rows.add(row);
            library.build();
            assertThat(library.start()).isEqualTo(line);
            assertThat(library.login(1).send("00").outcome()).isEqualTo("2/04/01");
            library.store.rows.remove(row);
        });
        library.store.failing = true;
        library.build();
        assertThat(library.start()).isEqualTo("disk full");
    }

    @Test
    void undoingAMoveThatWasNotRecordedIsNoNewEject() {
        TestLibrary full = new TestLibrary();
        full.move(1000, 500);
        full.drives.get(0).eject();
        List<Element> ejects = new ArrayList<>();
        full.core.robot().onEject(ejects::add);
        full.store.failing = true;
        assertThat(full.move(500, 1000)).isEqualTo("4/40/01");
        full.scheduler.settle();
        assertThat(ejects).isEmpty();

        full.drives.get(0).ejected = false;
        full.drives.get(0).eject();
        assertThat(ejects).containsExactly(Element.drive(0));
    }
}
