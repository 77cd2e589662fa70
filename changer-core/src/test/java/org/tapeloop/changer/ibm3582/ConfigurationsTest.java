package org.tapeloop.changer.ibm3582;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.tapeloop.changer.ibm3582.Bench.GOOD;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.changer.FakeDrive;
import org.tapeloop.changer.TestLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.LabelState;
import org.tapeloop.changer.robot.MoveOutcome;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.sam.Lun;

class ConfigurationsTest {
    private static final String ADDRESSES = "1A 08 1D 00 FF 00";

    @ParameterizedTest
    @CsvSource({
        "3, partitions, 1, 'a 3582 has 1 to 2 drives, not 3'",
        "1, partitions, 2, 'a 3582 with two partitions has 2 drives, not 1'",
        "1, control-paths, 2, control-paths=2 needs two drives",
        "2, auto-loader, partition2, auto-loader=partition2 needs partitions=2"
    })
    void impossibleLibrariesAreRefused(int drives, String option, String value, String line) {
        Ibm3582Model model = new Ibm3582Model();
        assertThatThrownBy(() -> model.blueprint(drives, model.defaults().with(Map.of(option, value))))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageStartingWith(line);
    }

    @Test
    void theSecondDriveIsAControlPathOnlyIfAsked() {
        assertThat(new Bench().library.drives.get(1).port.hasLogicalUnit(Lun.of(1)))
                .isFalse();
        Bench bench = new Bench("control-paths=2");
        LocalInitiator otherPath = bench.library.login(bench.library.drives.get(1).port, 1);
        bench.move(0x1000, 0x0100, GOOD);
        assertThat(otherPath.send(TestLibrary.moveCdb(0x1000, 0x0100, 0)).outcome())
                .isEqualTo(GOOD);
        bench.answers("16", GOOD);
        assertThat(otherPath.send("01").outcome()).isEqualTo(TestLibrary.CONFLICT);
    }

    @Test
    void partitionsHaveTables3And4AndShareTheIoSlot() {
        Bench bench = new Bench("partitions=2");
        LocalInitiator second = bench.secondPartition();
        bench.expect(ADDRESSES, "17 00*3 9D 12 0001 0001 1000 000C 0010 0001 0100 0001 0000");
        Bench.expect(second, ADDRESSES, "17 00*3 9D 12 0001 0001 2000 000B 0010 0001 0200 0001 0000");
        Bench.expect(second, "12 01 80 00 FF 00", "08 80 00 10 '0000013047112000'");
        bench.expect("1A 08 2D 00 FF 00", "08 00*3 AD 03 07 00 00");
        bench.move(0x1000, 0x0200, "5/21/01 C0 00 06");
        bench.answers("16", GOOD);
        bench.move(0x1000, 0x0010, GOOD);
        assertThat(second.takeAttentions()).containsExactly("6/28/01");
        assertThat(second.send(TestLibrary.moveCdb(0x0010, 0x0200, 0)).outcome())
                .isEqualTo(GOOD);
        bench.attentions("6/28/01");
        assertThat(bench.library.drives.get(1).barcode).isEqualTo("TL0001L4");
    }

    @Test
    void oldFirmwareGivesBothPartitionsTheSameAddresses() {
        Bench bench = new Bench("partitions=2", "firmware=211b", "partition1-slots=7", "io-slot=storage");
        Bench.expect(bench.secondPartition(), ADDRESSES, "17 00*3 9D 12 0001 0001 1000 0011 0010 0000 0100 0001 0000");
    }

    @Test
    void autocleanTakesACleanerFromEitherPartition() {
        Bench bench = new Bench("partitions=2");
        bench.library.store.rows.add(TestLibrary.at("CLN001CU", Element.cell(22)));
        bench.library.restart();
        FakeDrive drive = bench.library.drives.get(0);
        drive.dirty = true;
        for (String page : List.of("2C 04 00 00 00 00", "2C 04 02 00 00 00")) {
            assertThat(drive.barcode).isNull();
            bench.select(page, GOOD);
            bench.move(0x1000, 0x0100, GOOD);
            bench.eject(0);
            bench.move(0x0100, 0x1000, GOOD);
            bench.library.scheduler.settle();
        }
        assertThat(drive.barcode).isEqualTo("CLN001CU");
        bench.eject(0);
        assertThat(bench.library.core.inventory().at(Element.cell(22))).isPresent();
    }

    @Test
    void theAutoLoaderFeedsEachUsableCartridgeOnce() {
        Bench bench = new Bench("auto-loader=on", "auto-clean=on");
        bench.cause("drive-missing", 0x0101);
        FakeDrive drive = bench.library.drives.get(0);
        assertThat(drive.port.hasLogicalUnit(Lun.of(1))).isFalse();
        bench.insert("CLN001CU", 0x1005);
        bench.insert("TL0009L4", 0x1016);
        List<String> home = bench.library.contents();
        assertThat(drive.barcode).isNull();
        bench.operate(operator -> operator.press("start"));
        assertThat(bench.library.operate(operator -> operator.press("start"))).startsWith("no auto-loader has");
        drive.dirty = true;
        List<String> loaded = new ArrayList<>();
        while (drive.barcode != null && loaded.size() < 10) {
            loaded.add(drive.barcode);
            bench.eject(0);
        }
        assertThat(loaded).containsExactly("TL0001L4", "CLN001CU", "TL0002L4", "TL0003L4", "TL0009L4");
        assertThat(bench.library.contents()).isEqualTo(home);
    }

    @Test
    void theAutoLoaderWaitsForTheDoorAndGoesOnAfterARestart() {
        Bench bench = new Bench("partitions=2", "auto-loader=partition1");
        TestLibrary library = bench.library;
        assertThat(bench.secondPartition().send("00").outcome()).isEqualTo(GOOD);
        bench.operate(operator -> operator.press("start"));
        library.open("door main");
        bench.eject(0);
        assertThat(library.drives.get(0).barcode).isEqualTo("TL0001L4");
        library.close("door main");
        library.restart();
        assertThat(library.drives.get(0).barcode).isEqualTo("TL0002L4");
        bench.eject(0);
        assertThat(library.drives.get(0).barcode).isEqualTo("TL0003L4");
    }

    @Test
    void theAutoLoaderStopsRatherThanMeetACartridgeTwice() {
        Bench bench = new Bench("auto-loader=on");
        bench.cause("drive-missing", 0x0101);
        bench.operate(operator -> operator.press("start"));
        bench.insert("NEW001L4", 0x1000);
        bench.eject(0);
        assertThat(bench.library.contents()).contains("4100=TL0001L4");
        assertThat(bench.library.drives.get(0).barcode).isNull();
    }

    @Test
    void bothDrivesShareOneSequenceWhichARestartDoesNotTurnBack() {
        Bench bench = new Bench("auto-loader=on");
        TestLibrary library = bench.library;
        List<String> home = library.contents();
        bench.operate(operator -> operator.press("start"));
        assertThat(library.contents()).contains("256=TL0001L4", "257=TL0002L4");
        bench.eject(1);
        assertThat(library.contents()).contains("256=TL0001L4", "257=TL0003L4");
        bench.eject(1);
        library.restart();
        assertThat(library.drives.get(1).barcode).isNull();
        bench.eject(0);
        assertThat(library.contents()).isEqualTo(home);
    }

    @Test
    void eachControlPathsDriveKeepsItsOwnPersistentReservations() {
        Bench bench = new Bench("control-paths=2");
        LocalInitiator otherPath = bench.library.login(bench.library.drives.get(1).port, 2);
        bench.answers("5F 00 00 00000000 0018 00", "%016X %016X %016X".formatted(0, 7, 0), GOOD);
        bench.answers("5F 01 03 00000000 0018 00", "%016X %016X %016X".formatted(7, 0, 0), GOOD);
        assertThat(bench.library.login(2).send("01").outcome()).isEqualTo(TestLibrary.CONFLICT);
        assertThat(otherPath.send("01").outcome()).isEqualTo(GOOD);
        Bench.expect(otherPath, "5E 00 0000000000 00FF 00", "00*8");
        assertThat(otherPath.send("16").outcome()).isEqualTo(GOOD);
        bench.answers("01", TestLibrary.CONFLICT);
        assertThat(otherPath.send("17").outcome()).isEqualTo(GOOD);

        otherPath.send("5F 00 00 00000000 0018 00", "%016X %016X %016X".formatted(0, 9, 0));
        otherPath.send("5F 03 00 00000000 0018 00", "%016X %016X %016X".formatted(9, 0, 0));
        Bench.expect(otherPath, "5E 01 0000000000 00FF 00", "00000002 00*4");
        bench.expect("5E 01 0000000000 00FF 00", "00000001 00000010 00*7 07 00*5 03 00 00");
    }

    @ParameterizedTest
    @CsvSource({
        "01,                false, GOOD,    10",
        "2B 00 0000 2000,   false, GOOD,    10",
        "07,                false, GOOD,    10",
        "07 00 00 00 00 80, false, GOOD,    0",
        "2B 00 0000 2000,   true,  2/04/83, 10",
        "E7,                true,  2/04/83, 10"
    })
    void motionWaitsForTheOtherPartitionAndTheOperator(String cdb, boolean doorOpens, String outcome, int seconds) {
        Bench bench = new Bench("partitions=2");
        TestLibrary library = bench.library;
        LocalInitiator second = secondPartitionBehindAMove(bench);
        if (doorOpens) {
            assertThat(library.core.operator().open(Layout.DOOR)).isNotDone();
        }
        assertThat(second.send(cdb).outcome()).isEqualTo(outcome);
        assertThat(Duration.ofNanos(library.scheduler.nanoTime())).hasSeconds(seconds);
    }

    @Test
    void theOtherPartitionHearsThatTheIoSlotIsEmptyThoughTheLoadFailed() {
        Bench bench = new Bench("partitions=2");
        bench.move(0x1000, 0x0010, GOOD);
        LocalInitiator second = bench.secondPartition();
        bench.library.drives.get(0).failing = true;
        bench.move(0x0010, 0x0100, "4/53/00");
        assertThat(second.takeAttentions()).containsExactly("6/28/01");
    }

    @ParameterizedTest
    @CsvSource({"3583, 'IBM     ULT3583-TL      '", "scalar-1000, 'ADIC    Scalar 1000     '"})
    void aCompatibilityModeChangesOnlyTheNames(String mode, String names) {
        new Bench("inquiry=" + mode).expect("12 00 00 00 24 00", "08 80 02 02 35 00 A0 00 '" + names + "212B'");
    }

    @Test
    void theAutoLoaderWaitsForTheOperatorOnceTheStoreHasFailed() {
        Bench bench = new Bench("partitions=2", "auto-loader=partition1");
        bench.operate(operator -> operator.press("start"));
        bench.library.store.failing = true;
        bench.eject(0);
        assertThat(bench.library.core.robot().moves().get(MoveOutcome.NOT_RECORDED))
                .isOne();
        bench.library.store.failing = false;
        bench.set("failover", "on");
        assertThat(bench.library.drives.get(0).barcode).isEqualTo("TL0002L4");
    }

    @Test
    void autocleanPassesOverACleanerWhoseMagazineIsOut() {
        Bench bench = new Bench("auto-clean=on");
        bench.insert("CLN001CU", 0x1007);
        bench.insert("CLN002CU", 0x1016);
        bench.library.open("cap magazine2");
        bench.attentions("6/28/00");
        bench.move(0x1000, 0x0100, GOOD);
        bench.library.drives.get(0).dirty = true;
        bench.eject(0);
        bench.move(0x0100, 0x1000, GOOD);
        bench.library.scheduler.settle();
        bench.expectElement(0x0100, "0100 01 00*6 80 1016 'CLN002' 20*26 00*8");
    }

    @Test
    void theAutoLoaderWaitsForAMagazineThatHoldsItsNextCartridge() {
        Bench bench = new Bench("partitions=2", "auto-loader=partition1");
        bench.library.open("cap magazine1");
        bench.operate(operator -> operator.press("start"));
        assertThat(bench.library.drives.get(0).barcode).isNull();
        bench.library.close("cap magazine1");
        assertThat(bench.library.drives.get(0).barcode).isEqualTo("TL0001L4");
    }

    @Test
    void scanRetriesGoWithTheCartridgeToTheOtherPartition() {
        Bench bench = new Bench("partitions=2");
        bench.library.relabel("TL0001L4", LabelState.UNREADABLE);
        bench.attentions("6/28/00");
        bench.move(0x1000, 0x0010, GOOD);
        LocalInitiator second = bench.secondPartition();

        assertThat(second.send(TestLibrary.moveCdb(0x0010, 0x200A, 0)).outcome())
                .isEqualTo(GOOD);
        Bench.expect(second, "4D 00 74 0000 200A 00FF 00", "34 00 0006 200A 40 02 0002");
    }

    @Test
    void eachScanOfTheSharedIoSlotCountsOnce() {
        Bench bench = new Bench("partitions=2");
        bench.move(0x1000, 0x0010, GOOD);
        bench.library.relabel("TL0001L4", LabelState.UNREADABLE);
        LocalInitiator second = bench.secondPartition();
        String scanRetries = "4D 00 70 0000 0004 000C 00";
        Bench.expect(second, scanRetries, "30 00 0018 0004 40 04 00000002");

        second.send("15 10 00 00 08 00", "00000000 2A 02 01 00");
        assertThat(second.send("07").outcome()).isEqualTo("4/83/00");
        Bench.expect(second, scanRetries, "30 00 0018 0004 40 04 00000004");
        Bench.expect(second, "4D 00 74 0000 0010 000A 00", "34 00 004E 0010 40 02 0004");
    }

    @ParameterizedTest
    @CsvSource({
        "import-export, cap io,        6/28/01, 6/28/01",
        "storage,       cap io,        GOOD,    6/28/01",
        "import-export, cap magazine1, 6/28/00, GOOD",
        "import-export, cap magazine2, 6/28/00, 6/28/00"
    })
    void eachPartitionHearsThatItsSlotsHaveGoneAndComeBack(String ioSlot, String station, String first, String second) {
        Bench bench = new Bench("partitions=2", "io-slot=" + ioSlot);
        LocalInitiator other = bench.secondPartition();

        bench.library.open(station);
        bench.answers(Bench.TEST_UNIT_READY, first);
        assertThat(other.send(Bench.TEST_UNIT_READY).outcome()).isEqualTo(second);

        bench.library.close(station);
        bench.answers(Bench.TEST_UNIT_READY, first);
        assertThat(other.send(Bench.TEST_UNIT_READY).outcome()).isEqualTo(second);
    }

    /** The command is aborted while it waits for the first partition's move. */
    @ParameterizedTest
    @ValueSource(strings = {"01", "07", "2B 00 0000 2000", "A5 00 0000 200A 2000", "E7"})
    void persistentReserveOutIsBusyWhileAnyMotionCommandIsBeingAborted(String cdb) {
        Bench bench = new Bench("partitions=2");
        TestLibrary library = bench.library;
        LocalInitiator second = secondPartitionBehindAMove(bench);
        second.start(cdb).abort();
        String register = "5F 06 00 00000000 0018 00";
        assertThat(second.send(register, "00".repeat(24)).outcome()).isEqualTo("BUSY");
        library.scheduler.advance(Duration.ofSeconds(20));
        assertThat(second.send(register, "00".repeat(24)).outcome()).isEqualTo(GOOD);
    }

    /** The second partition's labels are questionable, and the first one's move takes 10 s. */
    private static LocalInitiator secondPartitionBehindAMove(Bench bench) {
        TestLibrary library = bench.library;
        library.store.rows.add(TestLibrary.at("TL0009L4", Element.cell(22)));
        library.moveTime = Duration.ofSeconds(10);
        library.restart();
        LocalInitiator second = bench.secondPartition();
        second.send("15 10 00 00 08 00", "00000000 2A 02 01 00");
        library.host.start(TestLibrary.moveCdb(0x1000, 0x1005, 0));
        return second;
    }
}
