package org.tapeloop.changer.scalar;

import java.time.Duration;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.ChangerModel;
import org.tapeloop.changer.Halt;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.element.AddressMap;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.plan.Blueprint;
import org.tapeloop.changer.plan.ChangerPlan;
import org.tapeloop.changer.plan.DriveTimes;
import org.tapeloop.changer.plan.ModelOption;
import org.tapeloop.changer.plan.ModelSettings;
import org.tapeloop.changer.plan.Opening;
import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.unit.UnitRules;

/** The ADIC Scalar 1000: a control module and up to three expansion modules, as a bridge shows it on Fibre Channel. */
public final class ScalarModel implements ChangerModel {
    static final ModelOption ADDRESSING = ModelOption.of(
            "addressing",
            ModelOption.Kind.HARDWARE,
            "Whether its cells and addresses are those for DLT and half-inch media, or for AIT",
            "dlt",
            "ait");
    static final ModelOption EXPANSION_MODULES = ModelOption.number(
            "expansion-modules", ModelOption.Kind.HARDWARE, "How many frames stand beside the control module", 3, 0, 3);
    static final ModelOption DRIVE_BAYS = ModelOption.of(
            "drive-bays",
            ModelOption.Kind.HARDWARE,
            "How many drive bays it has; auto is as few as its drives need",
            "auto",
            "1",
            "2",
            "3",
            "4",
            "5",
            "6",
            "7",
            "8");
    static final ModelOption IDENTITY = ModelOption.of(
            "identity",
            ModelOption.Kind.RESTART,
            "The compatibility mode, which changes the names in INQUIRY",
            "native",
            "exabyte",
            "stk",
            "adic");
    static final ModelOption CELL_MEDIA = ModelOption.of(
            "cell-media",
            ModelOption.Kind.HARDWARE,
            "Whether its cells take both DLT and half-inch cartridges, or one of them; not for AIT",
            "any",
            "dlt",
            "half-inch");

    private static final int COMPANY_ID = 0x00308C;
    private static final DriveTimes DLT7000 =
            new DriveTimes(5_000_000, Duration.ofSeconds(40), Duration.ofSeconds(17), Duration.ofSeconds(60));

    @Override
    public String name() {
        return "scalar-1000";
    }

    @Override
    public List<ModelOption> options() {
        return Stream.concat(
                        Stream.of(
                                ADDRESSING,
                                CELL_MEDIA,
                                EXPANSION_MODULES,
                                DRIVE_BAYS,
                                IDENTITY,
                                ScalarPanel.AUTO_INVENTORY,
                                ScalarPanel.OPEN_STATION,
                                ScalarPanel.DRIVE_IDS),
                        ScalarPanel.MODE_OPTIONS.stream())
                .toList();
    }

    @Override
    public Blueprint blueprint(int drives, ModelSettings settings) {
        if (settings.is(ADDRESSING, "ait") && !settings.is(CELL_MEDIA, "any")) {
            throw new IllegalArgumentException("cell-media must be any with addressing=ait");
        }
        AddressMap addresses = new ScalarFrames(drives, settings).addresses();
        ChangerPlan changer = switch (settings.get(IDENTITY)) {
            case "exabyte" -> ChangerPlan.onOwnPort("changer", "EXABYTE", "EXB-480", addresses);
            case "stk" -> ChangerPlan.onOwnPort("changer", "STK", "9710", addresses);
            default -> ChangerPlan.onOwnPort("changer", "ADIC", "Scalar 1000", addresses);
        };
        return new Blueprint(
                List.of(changer),
                List.of(
                        Opening.door(
                                "main", addresses.range(ElementType.STORAGE).elements()),
                        Opening.station(
                                "a", addresses.range(ElementType.IMPORT_EXPORT).elements())));
    }

    static Opening door(TapeLibrary library) {
        return library.blueprint().openings().get(0);
    }

    /** The insert/eject station. */
    static Opening station(TapeLibrary library) {
        return library.blueprint().openings().get(1);
    }

    @Override
    public String defaultDrive(ModelSettings settings) {
        if (settings.is(ADDRESSING, "ait")) {
            return "ait1";
        }
        return settings.is(CELL_MEDIA, "half-inch") ? "3590" : "dlt7000";
    }

    @Override
    public DriveTimes driveTimes() {
        return DLT7000;
    }

    /** Nine digits, as in the manual's example: with the longest vendor name they fill VPD page 80h. */
    @Override
    public String newSerialNumber(RandomGenerator random) {
        return Integer.toString(random.nextInt(100_000_000, 1_000_000_000));
    }

    @Override
    public List<AdditionalSense> senseCodes() {
        return List.of(ScalarSense.values());
    }

    @Override
    public int reportedCharacters(ModelSettings settings) {
        return ScalarMedia.VOLSER_LENGTH + (settings.isOn(ScalarPanel.VOLSER_EXTENSION) ? 1 : 0);
    }

    @Override
    public int companyId() {
        return COMPANY_ID;
    }

    /** It queues nothing, so another initiator's command gets BUSY. */
    @Override
    public UnitRules rules(Changer changer) {
        return new UnitRules(ScalarSense.FORMAT)
                .preventionOutlastsLogins()
                .checks(UnitRules.Check.RESERVATION, UnitRules.Check.UNIT_ATTENTION, UnitRules.Check.RESERVED_BITS)
                .queue(UnitRules.Overlap.REFUSE, 0)
                .onEveryReset(Asc.POWER_ON_OR_RESET_OCCURRED)
                .keepSense();
    }

    @Override
    public AdditionalSense notReady(Halt why) {
        return why.code(ScalarSense.AISLE_POWER_DISABLED, ScalarSense.OFFLINE);
    }

    @Override
    public void equip(TapeLibrary library) {
        new ScalarCommands(library.changers().get(0)).install();
    }
}
