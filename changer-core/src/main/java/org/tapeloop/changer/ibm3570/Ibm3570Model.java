package org.tapeloop.changer.ibm3570;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.ChangerModel;
import org.tapeloop.changer.Halt;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.element.AddressMap;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.operator.OperatorAction;
import org.tapeloop.changer.plan.Blueprint;
import org.tapeloop.changer.plan.ChangerPlan;
import org.tapeloop.changer.plan.DriveTimes;
import org.tapeloop.changer.plan.ModelOption;
import org.tapeloop.changer.plan.ModelSettings;
import org.tapeloop.changer.plan.Opening;
import org.tapeloop.changer.smc.AutoClean;
import org.tapeloop.scsi.automation.MagstarDrive;
import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.scsi.unit.UnitRules;

/** Models C01, C02, C11 and C12: one picker, two magazines, and one or two drives (figure 8). */
public final class Ibm3570Model implements ChangerModel {
    static final ModelOption MODE =
            mode("mode", "Who moves the cartridges; in a split library, those of the first drive");
    static final ModelOption MODE_2 = mode("mode2", "Who moves the cartridges of the second drive of a split library");
    static final ModelOption AUTO_CLEAN = ModelOption.of(
            "auto-clean",
            ModelOption.Kind.PANEL,
            "Whether a drive that asks for it gets the cartridge in the cleaner cell",
            "on",
            "off");
    static final ModelOption KEY_LOCK = ModelOption.of(
            "key-lock",
            ModelOption.Kind.PANEL,
            "Whether the key has locked the magazines, so that the picker can use them",
            "on",
            "off");
    static final ModelOption LANGUAGE = ModelOption.of(
            "language", ModelOption.Kind.PANEL, "The language of the operator panel", "english", "spanish", "german");
    static final ModelOption SCSI_ID = ModelOption.number(
            "scsi-id", ModelOption.Kind.RESTART, "The first drive's SCSI ID behind the bridge", 0, 0, 15);
    static final ModelOption SCSI_ID_2 = ModelOption.number(
            "scsi-id2", ModelOption.Kind.RESTART, "The second drive's SCSI ID behind the bridge", 2, 0, 15);
    static final ModelOption XL_READY = ModelOption.of(
            "xl-ready", ModelOption.Kind.RESTART, "Whether the drives take C-Format XL cartridges", "on", "off");
    static final ModelOption TESTER = ModelOption.of(
            "tester", ModelOption.Kind.HARDWARE, "Whether the drives were installed as medium testers", "off", "on");
    private static final ModelOption CONFIGURATION = ModelOption.of(
            "configuration",
            ModelOption.Kind.RESTART,
            "Whether it is one library, or one for each drive and magazine",
            "base",
            "split");
    private static final ModelOption ENCLOSURE = ModelOption.of(
            "enclosure",
            ModelOption.Kind.HARDWARE,
            "Whether it is a Model C11 or C12, or a Model C01 or C02",
            "rack",
            "stand-alone");

    static final Element PRIORITY_CELL = new Element(ElementType.IMPORT_EXPORT, 0);
    static final Element CLEANER_CELL = new Element(ElementType.RESERVED, 0);
    private static final List<Element> CELLS_1 = Element.run(ElementType.STORAGE, 0, 9);
    private static final List<Element> CELLS_2 = Element.run(ElementType.STORAGE, 9, 10);
    private static final List<Element> CELLS = Element.run(ElementType.STORAGE, 0, 19);

    static final Opening DOOR = Opening.door(
            "main", Stream.concat(CELLS.stream(), Stream.of(CLEANER_CELL)).toList());
    static final Opening PRIORITY = Opening.station("priority", List.of(PRIORITY_CELL));

    /** A magazine is open while it is out of the library. The priority cell is part of the first. */
    static final Opening MAGAZINE_1 = Opening.station(
            "magazine1",
            Stream.concat(CELLS_1.stream(), Stream.of(PRIORITY_CELL)).toList());

    static final Opening MAGAZINE_2 = Opening.station("magazine2", CELLS_2);

    private static final Logger LOG = LoggerFactory.getLogger(Ibm3570Model.class);
    private static final int FIRST_DRIVE = 0x10;
    private static final int PRIORITY_ADDRESS = 0x1F;
    private static final int FIRST_CELL = 0x20;
    private static final int CLEANER_ADDRESS = 0xFF;
    private static final int NO_ADDRESS = 0xFFFF;
    private static final int IBM_COMPANY_ID = 0x00_5076;

    private static ModelOption mode(String name, String description) {
        return ModelOption.of(name, ModelOption.Kind.PANEL, description, "random", "automatic", "manual");
    }

    @Override
    public String name() {
        return "3570";
    }

    @Override
    public List<ModelOption> options() {
        return List.of(
                CONFIGURATION,
                MODE,
                MODE_2,
                AUTO_CLEAN,
                KEY_LOCK,
                LANGUAGE,
                SCSI_ID,
                SCSI_ID_2,
                XL_READY,
                ENCLOSURE,
                TESTER);
    }

    @Override
    public Blueprint blueprint(int drives, ModelSettings settings) {
        boolean split = settings.is(CONFIGURATION, "split");
        Blueprint.checkDrives(split ? "a split 3570" : "a 3570", drives, split ? 2 : 1, 2);
        String product = "03570C" + (settings.is(ENCLOSURE, "rack") ? 1 : 0) + drives;
        AddressMap picker = AddressMap.EMPTY.with(ElementType.TRANSPORT, 0, 1);
        AddressMap first = picker.with(ElementType.DATA_TRANSFER, FIRST_DRIVE, split ? 1 : drives)
                .with(ElementType.IMPORT_EXPORT, PRIORITY_ADDRESS, 1)
                .with(ElementType.STORAGE, FIRST_CELL, split ? CELLS_1 : CELLS)
                .with(ElementType.RESERVED, CLEANER_ADDRESS, 1);
        List<ChangerPlan> changers =
                new ArrayList<>(List.of(ChangerPlan.behindDrives("changer", "IBM", product, first, List.of(0))));
        if (split) {
            AddressMap second = picker.with(ElementType.DATA_TRANSFER, FIRST_DRIVE + 1, List.of(Element.drive(1)))
                    .with(ElementType.IMPORT_EXPORT, NO_ADDRESS, 0)
                    .with(ElementType.STORAGE, FIRST_CELL + CELLS_1.size(), CELLS_2);
            changers.add(ChangerPlan.behindDrives("changer1", "IBM", product, second, List.of(1)));
        }
        return new Blueprint(changers, List.of(DOOR, PRIORITY, MAGAZINE_1, MAGAZINE_2));
    }

    @Override
    public String defaultDrive(ModelSettings settings) {
        return "3570";
    }

    @Override
    public DriveTimes driveTimes() {
        return new DriveTimes(
                7_000_000,
                Duration.ofSeconds(8),
                Duration.ofSeconds(5),
                Duration.ofSeconds(14),
                15_000_000,
                Map.of("3570-B", 3_500_000L));
    }

    @Override
    public String newSerialNumber(RandomGenerator random) {
        return String.format(Locale.ROOT, "%012d", random.nextInt(1, 10_000_000));
    }

    @Override
    public List<AdditionalSense> senseCodes() {
        return List.of(Ibm3570Asc.values());
    }

    @Override
    public int companyId() {
        return IBM_COMPANY_ID;
    }

    /** The order of the checks is that of the columns of table 89. There is one code for every reset. */
    @Override
    public UnitRules rules(Changer changer) {

        return new UnitRules(LibraryStatus.SENSE)
                .preventionOutlastsLogins()
                .senseFormatFor(command -> sense -> new LibraryStatus(changer).encode(command, sense))
                .keepSense()
                .onEveryReset(Asc.POWER_ON_OR_RESET_OCCURRED)
                .checks(UnitRules.Check.RESERVATION, UnitRules.Check.UNIT_ATTENTION, UnitRules.Check.RESERVED_BITS);
    }

    @Override
    public AdditionalSense notReady(Halt why) {
        return why.code(Ibm3570Asc.OPEN_DOOR, Asc.MANUAL_INTERVENTION_REQUIRED);
    }

    @Override
    public Sense stationClosed(Opening station) {
        return Sense.unitAttention(
                station.equals(PRIORITY) ? Asc.IMPORT_OR_EXPORT_ELEMENT_ACCESSED : Ibm3570Asc.MAGAZINE_INSERTED);
    }

    @Override
    public void equip(TapeLibrary library) {
        Statistics statistics = new Statistics(library);
        Origins origins = new Origins(library);
        Ibm3570Conditions.declare(library);
        List<Loader> loaders = new ArrayList<>();
        for (Changer changer : library.changers()) {
            AutoClean autoClean = new AutoClean(
                    changer,
                    cleaner -> library.settings().isOn(AUTO_CLEAN)
                            && cleaner.place().equals(CLEANER_CELL));
            new Ibm3570Commands(changer, new ServiceMessages(changer), origins)
                    .install(new Ibm3570Moves(changer, autoClean));
            changer.notReadyWhen(() -> Mode.of(changer).notReady());
            changer.unit()
                    .busyWhile(() -> LibraryLink.driveAt(library, LibraryStatus.firstDrive(changer))
                            .filter(MagstarDrive::isPoweringUp)
                            .isPresent());
            Magazines.watch(changer);
            library.operator().addListener(action -> tellHosts(changer, action));
            changer.addresses().elements(ElementType.DATA_TRANSFER).forEach(drive -> {
                new LibraryLink(changer, drive, statistics).offer();
                loaders.add(new Loader(changer, drive, autoClean));
            });
        }
        library.operator().addButton("reset", () -> {
            library.setup().drives().forEach(drive -> drive.unit().restart());
            library.changers().forEach(changer -> changer.unit().restart());
        });
        library.operator()
                .addButton(
                        "push-in",
                        () -> library.robot()
                                .whenIdle(release -> pushIn(library, () -> {
                                    release.run();
                                    loaders.forEach(Loader::wake);
                                })));
    }

    private static void tellHosts(Changer changer, OperatorAction action) {
        ModelOption changed = action instanceof OperatorAction.Change change ? change.option() : null;
        boolean newMode = Mode.optionOf(changer).equals(changed);
        Sense parametersChanged = Sense.unitAttention(Asc.MODE_PARAMETERS_CHANGED);
        if (newMode) {
            changer.unit().raise(parametersChanged);
        }
        if (newMode || LANGUAGE.equals(changed)) {
            changer.addresses().elements(ElementType.DATA_TRANSFER).forEach(drive -> {
                LogicalUnit unit = changer.library().drive(drive).unit();
                unit.raise(parametersChanged);
                if (!newMode) {
                    unit.automation().find(MagstarDrive.class).ifPresent(MagstarDrive::onNewLanguage);
                }
            });
        }
        if ((newMode || action instanceof OperatorAction.Online)
                && changer.notReady().isEmpty()) {
            changer.unit().raise(Sense.unitAttention(Ibm3570Asc.CHANGER_HAS_BECOME_READY));
        }
    }

    /** The operator pushes each cartridge that is in the export position back into the import position. */
    private static void pushIn(TapeLibrary library, Runnable then) {
        Placement cartridge = library.inventory().all().stream()
                .filter(Placement::exported)
                .findFirst()
                .orElse(null);
        if (cartridge == null) {
            then.run();
            return;
        }
        Element cell = cartridge.place();
        Sense attention = Sense.unitAttention(
                cell.equals(PRIORITY_CELL) ? Asc.IMPORT_OR_EXPORT_ELEMENT_ACCESSED : Asc.NOT_READY_TO_READY_CHANGE);
        Runnable pushed = () -> {
            library.changers().stream()
                    .filter(changer -> changer.addresses().has(cell))
                    .forEach(changer -> changer.unit().raise(attention));
            pushIn(library, then);
        };
        library.inventory().record(cartridge.putAt(cell), pushed, e -> {
            LOG.error("{} stays in the export position: {}", cartridge.barcode(), e.toString());
            then.run();
        });
    }
}
