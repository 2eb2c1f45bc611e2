// Text tables as people save them. NumPy's own files are tested in tests/cli.
#include "host/files/table.hpp"

#include <random>

#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

using namespace std::string_literals;

std::string widen(std::string_view text, bool big_endian) {
  std::string wide;
  for (const char c : text) wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return wide;
}

TEST(Csv, ReadsTheWaysThatPeopleSaveATable) {
  const std::string clean = "1.5,-2\n0.25,4e2\n";
  for (const std::string& text : {clean,
                                  "\xEF\xBB\xBF" + clean,
                                  "\xFF\xFE" + widen(clean, false),
                                  "\xFE\xFF" + widen(clean, true),
                                  widen(clean, false),
                                  "1.5,-2\r\n0.25,4e2"s,
                                  "1.5,-2\r0.25,4e2\r"s,
                                  "\f\n" + clean + "\v\n",
                                  "Trial 3 of 7\n\nx1,x2\n" + clean,
                                  "Exported,2026\nx1,x2\n" + clean,
                                  "# made by savetxt\n" + clean + ",\n\n",
                                  "x,y\n1.5,-2\nx,y\n0.25,400\n"s,
                                  "1.5\t-2\n0.25\t400\n"s,
                                  "Run 2 of 3\n  1.5   -2\n  0.25  4D2\n"s,
                                  "sep=;\na;b\n1,5;-2\n0,25;400\n"s,
                                  "1,5\t-2\n0,25\t400\n"s,
                                  "\"1,5\",\"-2\"\n\"0,25\",\"400\"\n"s,
                                  "+1.5, \u22122,\n.25, 400.,\n"s,
                                  ",x1,x2\n0,1.5,-2\n1,0.25,400\n"s,
                                  ",0,1\n0,1.5,-2\n1,0.25,400\n"s,
                                  "\"V1\" \"V2\"\n\"1\" 1.5 -2\n\"2\" 0.25 400\n"s}) {
    const Table table = parse_csv(text, "t");
    EXPECT_EQ(table.cells, (Numbers{1.5, -2, 0.25, 400})) << text;
    EXPECT_EQ(table.columns, 2) << text;
  }
}

TEST(Csv, ObeysHeadings) {
  for (const std::string_view text :
       {"x2,x1\n-2,1.5\n400,0.25\n", "X_2 (mm);cost;X_1 (mm)\n-2;7;1,5\n400;;0,25\n",
        "x[1],x[0]\nmm,kg\n-2,1.5\n400,0.25\n", "Var2,Var1\n-2,1.5\n400,0.25\n",
        "name,x1,x2,f\na b,1.5,-2,NA\nname,x1,x2,f\n\"c,d\",0.25,400\n",
        "name,\"x2\n(mm)\",x1\n\"a\n\"\"b\"\"\n\",-2,1.5\nc,400,0.25\n",
        "Pipes of 5\"\nx1,x2\n-,-\n\uFF11\uFF0E\uFF15,-2\n0.25,\"400\"\n", "Results\n\"1,5\",-2\n\"0,25\",400\n",
        "trial,width,height\n1,1.5,-2\n2,0.25,400\n", "alpha,1.5,-2\nbeta,0.25,400\n",
        "# x2 x1 f\n-2,1.5,0\n400,0.25,0\n", "#,x2,x1\n1,-2,1.5\n2,400,0.25\n", "% saved by hand\n1.5 -2\n0.25 400\n",
        "Trial results\n1.5 -2\n0.25 400\n", "a b\n1 1.5 -2\n2 0.25 400\n",
        "\"x2\"\t\"x1\"\n\"7\"\t-2\t1.5\n\"9\"\t400\t0.25\n", "0,1\n1.5,-2.0\n0.25,400.0\n"}) {
    const Table table = parse_csv(text, "t");
    EXPECT_EQ(table.cells, (Numbers{1.5, -2, 0.25, 400})) << text;
    EXPECT_EQ(table.columns, 2) << text;
  }
}

TEST(Csv, KeepsVariablesWhoseNamesOnlyLookLikeOthers) {
  for (const std::string_view header : {"x1,y1,x2,y2,x3,y3", "a,b,c,d,e,f", "x0,width,height,k1,k2,T"})
    EXPECT_EQ(parse_csv(fmt::format("{}\n1,2,3,4,5,6", header), "t").cells, (Numbers{1, 2, 3, 4, 5, 6})) << header;
}

TEST(Csv, SaysWhichOfTwoReadingsItTookUnlessTheSizeSettlesIt) {
  for (const auto& [text, size, words] : {std::tuple{"R,L,f\n1,2,3", 3U, "from 'f'"},
                                          {"x1,x2,T\n1,2,3", 3U, "from 'T'"},
                                          {"1,5\n2,25", 1U, "'1,5' is read as two columns"}}) {
    const Table doubtful = parse_csv(text, "t");
    EXPECT_EQ(doubtful.columns, 2);
    EXPECT_NE(doubtful.notes.at(0).find(words), std::string::npos) << text;
    const Table settled = parse_csv(text, "t", {size});
    EXPECT_EQ(settled.columns, size);
    EXPECT_TRUE(settled.notes.empty()) << text;
  }
  EXPECT_NE(parse_csv("a,1\nb,2\nTotal,3", "t").notes.at(0).find("line 3: the row 'Total'"), std::string::npos);
  for (const char* clear : {"1,5\n2,2.5", "a,b\n1,5", "1,5,2", "run,x1,x2,f\n1,2,3,4"})
    EXPECT_TRUE(parse_csv(clear, "t").notes.empty()) << clear;
}

TEST(Csv, ATitleAboveAColumnMayHoldACountOrADate) {
  for (const std::string_view title : {"Trial 3", "saved 2026-01-02", "Date: 19.12.2026", "v1.2", "sigma = 0.5\n"})
    EXPECT_EQ(parse_csv(fmt::format("{}\n1.5\n2\n", title), "t").cells, (Numbers{1.5, 2})) << title;
}

TEST(Csv, ACommaInASingleColumnIsADecimalMark) {
  EXPECT_EQ(parse_csv("1,5\n2\n-0,25\n", "t", {1}).cells, (Numbers{1.5, 2, -0.25}));
  EXPECT_EQ(parse_csv("1,5\n3,25\n", "t").cells, (Numbers{1, 5, 3, 25}));
}

TEST(Csv, RefusesWhatIsRaggedOrAmbiguous) {
  const std::vector<std::pair<std::string, std::string_view>> cases = {
      {"1,2\n\n3\n4,5\n", "t, line 3: it has 1 cells"},
      {"1 2\n3 4\n5\n", "line 3: it has 1 cells"},
      {"x\ty\n1\t2\n3", "line 3: it has 1 cells"},
      {"1,5;2\n3", "line 2: it has 1 cells"},
      {"1|2\n3", "line 2: it has 1 cells"},
      {"1, 2\n3", "line 2: it has 1 cells"},
      {"1,,2\n3,4,5\n", "line 1: cell 2 is ''"},
      {"1,2\n3,four\n", "line 2: cell 2 is 'four'"},
      {"1.5,oops\n3,4\n", "line 1: cell 2"},
      {"l.5,2\n3,4\n", "line 1: cell 1"},
      {"1.5.0\n3\n", "line 1: cell 1"},
      {"#N/A,1\n3,4\n", "line 1: cell 1"},
      {"1,234\t5\n6\t7\n", "decimals or thousands"},
      {"1,5;2.5\n", "one decimal mark"},
      {"1,05\n2,5\n", "line 1: cell 2 is '05'"},
      {"0,1\n0.5,0.25\n1.5,2.5\n", "column numbers"},
      {"x,y,z\n1,2,\n3,4,\n", "line 2: it has 2 numbers under 3 headings"},
      {"x,y\n1,5,2,5\n", "4 numbers under 2 headings"},
      {"x1,x3\n1,2\n", "there is 'x3', but no x2"},
      {"name,x1\n\"a\nb\",1\nc,?\n", "line 4: cell 2"},
      {"name,a,b\np,NA,NA\nq,1,2\n", "line 2: cell 2 is 'NA'"},
      {"name,x1,x2\np,,\nq,1,2\n", "line 2"},
      {"Results\nl.5,2\n3,4\n", "line 2: cell 1"},
      {"x1,X1\n1,2\n", "named twice"},
      {"x1,x2\nnear,2\nfar,4\n", "line 2: cell 1 is 'near'"},
      {"a,b\nTRUE,2\nFALSE,4\n", "line 2: cell 1 is 'TRUE'"},
      {"l.5\n2\n", "line 1: 'l.5' may be a title or spoilt"},
      {"1.5 mm\n2\n", "line 1"},
      {"~2\n3\n", "line 1"},
      {"ca. 1.5,ca. 2.5\n3,4\n", "line 1"},
      {"missing\n3\n", "line 1: cell 1"},
      {"x,y\n", "no numbers"},
      {"x,y\n\f\n\"\v\"", "no numbers"},
      {"", "no numbers"},
      {"PK\x03\x04", "zip"},
      {"1,2\n3\0,4"s, "zero byte"}};
  for (const auto& [text, words] : cases)
    EXPECT_TRUE(refused([&, &bytes = text] { parse_csv(bytes, "t"); }, words)) << text;
}

TEST(Tables, WhatIsWrittenReadsBackBitForBit) {
  std::mt19937_64 random(5);
  Numbers values = {infinity, -infinity, not_a_number, -0.0, 5e-324};
  for (int k = 0; k < 5000; ++k) values.push_back(std::bit_cast<double>(random()));
  EXPECT_TRUE(same_bits(parse_csv(format_csv(values), "t").cells, values));
  EXPECT_TRUE(same_bits(parse_npy(format_npy(values), "t").cells, values));
}

TEST(Npy, EveryTruncationIsRefused) {
  const std::string whole = format_npy(Numbers{1, 2, 3});
  for (std::size_t size = 0; size < whole.size(); ++size) {
    EXPECT_TRUE(refused([&] { parse_npy(whole.substr(0, size), "t"); }, "t: ")) << size;
  }
}

}  // namespace
}  // namespace blastopt::detail
