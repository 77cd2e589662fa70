package org.tapeloop.fc.auth;

import java.util.Arrays;
import java.util.random.RandomGenerator;

/**
 * One transaction, number 1, worked out apart from this code: with Python's pow and hashlib on OpenSSL's SRP primes, by
 * the formulas of the Emulex driver in illumos. C1 is all 11h, x 32 bytes of 22h, C2 all 33h, and y 32 bytes of 44h.
 * The constants are for SHA-1 and the 1024-bit group.
 */
final class Vectors {
    static final Secret HOST = Secret.parse("the host's secret");
    static final Secret LIBRARY = Secret.parse("the library's secret");

    static final String R1 = "d2b94aff21d1edffd93ac61af7ba85f8406931ee";
    static final String R2 = "6da8d5d7feb41c7d6a9fcca14ba68a48c959ccd5";

    /** Transaction 2, which the library begins, with the same numbers: the response of each secret to each challenge. */
    static final String LIBRARY_TO_C2 = "f48071288dbfc0d85e141dbf10b7549ab18e2185";

    static final String EMPTY_TO_C2 = "f739cbf70be922087161dfb375cfe180f1cdf2a3";
    static final String HOST_TO_C1 = "1739ff4656f1d147653079d45a27d8ad10e0b499";
    static final String LIBRARY_TO_C1 = "6e0a810beeccb8cc4663a0837b317c209b55528e";

    static final String GX = """
            77bc32a4c0f2341c29e186963a136e3e2d22eaade950ae09f46855f7a077ab485f4280934b166744245bb3ef724ff7ffb9ec0b59f4aa4ca8bf5dfdc583184cb3\
            7b5e1bb106895a70f886b7f2255edfe129ae5b7d0702497ab2bf66cfd11037535761112769c8b8e48c503529b652b4759f6d83d38f2efa1a70d2884ce3bf9ce4""";
    static final String GY = """
            c8d49247ebce7cb175568876ec209024fa65b6e2982865c133de3f42fc0cd914a835dd1fb1bc30b6093ed9876429f129af769d7699d227de2811f2980dcbfdf4\
            b1dea9b163966f700956fe9b4b9cb78d32b7a4018b7d9590a45dcb050e1cdc95f1e7cc41fd56a78b242ff98673bcbbc180135bea45768e10a355ab8d65ebca72""";

    /** The modulus without its last byte, which is E3h. */
    static final String MOST_OF_P = """
            eeaf0ab9adb38dd69c33f80afa8fc5e86072618775ff3c0b9ea2314c9c256576d674df7496ea81d3383b4813d692c6e0e0d5d8e250b98be48e495c1d6089dad1\
            5dc7d7b46154d6b6ce8ef4ad69b15d4982559b297bcf1885c529f566660e57ec68edbc3c05726cc02fd4cbf4976eaa9afd5138fe8376435b9fc61d2fc0eb06""";

    private Vectors() {}

    /** Fills a challenge and then an exponent with these bytes, over and over. */
    static RandomGenerator dice(int challenge, int exponent) {
        return new RandomGenerator() {
            private int draws;

            @Override
            public void nextBytes(byte[] bytes) {
                Arrays.fill(bytes, (byte) (draws++ % 2 == 0 ? challenge : exponent));
            }

            @Override
            public long nextLong() {
                throw new UnsupportedOperationException();
            }
        };
    }

    static String message(String code, int bodyBytes, int transaction, String body) {
        return "9000 %s 01 %08x %08x %s".formatted(code, bodyBytes, transaction, body);
    }

    static String challenge(int transaction, String name, String dhValue) {
        return message(
                "10", 176, transaction, "0001 0008 " + name + " 00000006 00000001 00000014 11*20 00000080 " + dhValue);
    }

    static String reply(int transaction, String response, String dhValue, String challenge) {
        return challenge.isEmpty()
                ? message("11", 160, transaction, "00000014 " + response + " 00000080 " + dhValue + " 00000000")
                : message(
                        "11",
                        180,
                        transaction,
                        "00000014 " + response + " 00000080 " + dhValue + " 00000014 " + challenge);
    }

    static String success(int transaction, String response) {
        return message(
                "12", 4 + response.length() / 2, transaction, "%08x %s".formatted(response.length() / 2, response));
    }

    static String reject(int transaction, String codes) {
        return message("0a", 4, transaction, codes + " 0000");
    }

    /** A login's payload with the security bit, word 1 bit 21. */
    static String secured(String login) {
        return login.replaceFirst("000a 8000", "000a 8020");
    }
}
