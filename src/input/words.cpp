#include "input/words.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "base/text.hpp"
#include "input/numbers.hpp"

namespace epiweave {
namespace {

constexpr std::pair<Role, std::string_view> kVocabulary[] = {
    {Role::kTime, "t,time,zeit,period,zeitraum,step,timestep,timepoint,timestamp"},
    {Role::kDate,
     "date,dates,datum,meldedatum,refdatum,erkrankungsbeginn,onset,weekending,weekstarting,"
     "weekstart,weekend,weekbeginning,daterep,weekendingdate"},
    {Role::kYear,
     "year,yr,jahr,isoyear,epiyear,mmwryear,currentmmwryear,meldejahr,yearofnotification,"
     "reportingyear"},
    {Role::kWeek,
     "week,wk,woche,kw,kalenderwoche,isoweek,epiweek,mmwrweek,calendarweek,weeknumber,weekno,"
     "yearweek,meldewoche,jahrundmeldewoche,meldejahrundwoche,weekofnotification,"
     "yearandweekofnotification,reportingweek,weekofyear,weekoftheyear"
     ",weeknum,epidemiologicalweek,meldejahrmitwoche"},
    {Role::kMonth,
     "month,monat,yearmonth,meldemonat,jahrundmeldemonat,monthofnotification,"
     "yearandmonthofnotification,monthofyear,meldejahrmitmonat"},
    {Role::kDay, "day,tag"},
    {Role::kId, "id,code,key,schluessel"},
    {Role::kPlace,
     "unit,unitid,ags,fips,geoid,idlandkreis,district,districtid,county,countyid,kreis,landkreis,"
     "meldelandkreis,region,location,place,area,city,ort,state,bundesland,country,province,site,"
     "node"},
    {Role::kName, "name,unitname,districtname,countyname,label,bezeichnung"},
    {Role::kCount,
     "count,counts,cases,casecount,countvalue,newcases,newcase,faelle,faelleneu,fallzahl,anzahl,"
     "anzahlfall"},
    {Role::kValue, "n,value,values,wert,observed,freq,number,observation,numvalue,weeklycount"},
    {Role::kPopulation, "population,pop,inhabitants,einwohner,einwohnerzahl,bevoelkerung"},
    {Role::kLongitude, "lon,long,lng,longitude,laengengrad"},
    {Role::kLatitude, "lat,latitude,breitengrad"},
    {Role::kFrom, "from,source,origin,von,node1,fromnodeid,fromid,countygeoid"},
    {Role::kTo, "to,target,destination,nach,node2,tonodeid,toid,neighborgeoid"},
    {Role::kWeight, "weight,probability,linked,gewicht"},
    {Role::kTotal, "total,totals,sum,grandtotal,gesamt,summe,insgesamt,gesamtergebnis,gesamtsumme"},
    {Role::kUnknown,
     "unknown,unbekannt,nichterhoben,nichtermittelbar,notcollected,notdeterminable,unassigned"},
};

/// Reads one character of well-formed UTF-8.
char32_t take_character(std::string_view text, std::size_t& place) {
  const auto lead = static_cast<unsigned char>(text[place++]);
  if (lead < 0xC0) return lead;
  const int following = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
  char32_t code = lead & (0x3FU >> following);
  for (int k = 0; k < following && place < text.size(); ++k) {
    code = (code << 6) | (text[place++] & 0x3F);
  }
  return code;
}

}  // namespace

std::string fold(std::string_view text) {
  // U+00E0 to U+00FF without accents. A capital stands for that letter followed by an e.
  constexpr std::string_view kLatin = "aaaaAaAceeeeiiiidnooooO ouuuUyty";
  std::string key;
  const auto end_word = [&] {
    if (!key.empty() && key.back() != ' ') key += ' ';
  };
  for (std::size_t place = 0; place < text.size();) {
    const std::size_t start = place;
    char32_t code = take_character(text, place);
    if (code >= 0xFF01 && code <= 0xFF5E) code -= 0xFEE0;  // Full-width forms.
    if ((code >= 'A' && code <= 'Z') || (code >= 0xC0 && code <= 0xDE)) code += 0x20;
    if ((code >= 'a' && code <= 'z') || (code >= '0' && code <= '9')) {
      key += static_cast<char>(code);
    } else if (code == 0xDF) {
      key += "ss";
    } else if (code >= 0xE0 && code <= 0xFF) {
      const char letter = kLatin[code - 0xE0];
      key += lowercase({&letter, 1});
      if (letter >= 'A' && letter <= 'Z') key += 'e';
    } else if (code >= 0x300 && code <= 0x36F) {  // Accents as separate characters.
      if (code == 0x308 && (key.ends_with('a') || key.ends_with('o') || key.ends_with('u'))) {
        key += 'e';
      }
    } else if (code < 0xC0 || (code >= 0x2000 && code <= 0x206F)) {
      end_word();
    } else {
      key += text.substr(start, place - start);
    }
  }
  if (key.ends_with(' ')) key.pop_back();
  return key;
}

std::string split_at_capitals(std::string_view text) {
  std::string words;
  for (const char c : text) {
    const bool after_small = !words.empty() && words.back() >= 'a' && words.back() <= 'z';
    if (after_small && c >= 'A' && c <= 'Z') words += ' ';
    words += c;
  }
  return words;
}

std::optional<Role> role_of(std::string_view text) {
  static const auto roles = [] {
    std::unordered_map<std::string, Role> table;
    for (const auto& [role, words] : kVocabulary) {
      for (const std::string& word : split(words, ',')) table.emplace(word, role);
    }
    return table;
  }();
  if (text.empty() || text.size() > 60 || is_digit(text[0])) return std::nullopt;
  std::string key = fold(text);
  const bool dated = key.starts_with("date ") || key.ends_with(" date");
  std::erase(key, ' ');
  if (const auto found = roles.find(key); found != roles.end()) return found->second;
  return dated ? std::optional(Role::kDate) : std::nullopt;
}

bool has_word(std::string_view text, std::string_view words) {
  const std::vector<std::string> wanted = split(words, ',');
  const std::vector<std::string> own = split(fold(text), ' ');
  return std::ranges::find_first_of(own, wanted) != own.end();
}

bool mentions_place(std::string_view heading) {
  if (role_of(heading) == Role::kPlace) return true;
  const std::string key = fold(heading);
  for (const char* stem : {"countr", "county", "region", "provinc", "district", "location", "kreis",
                           "bundesland", "municip", "geograph", "jurisdiction", "territor",
                           "admin1", "admin2", "full name", "combined key"}) {
    if (key.find(stem) != key.npos) return true;
  }
  return has_word(split_at_capitals(heading),
                  "state,city,town,area,adm,geo,fips,nuts,canton,kanton");
}

bool names_version(std::string_view heading) {
  return fold(heading) == "as of" ||
         has_word(split_at_capitals(heading),
                  "release,issue,version,update,updated,created,published,datenstand");
}

bool is_time_role(std::optional<Role> role) {
  return role && *role <= Role::kDay;
}

std::string cite(std::string_view text) {
  constexpr std::size_t kLongest = 60;
  std::size_t end = 0;
  while (end < std::min(text.size(), kLongest)) take_character(text, end);
  std::string shown(text.substr(0, end));
  std::replace(shown.begin(), shown.end(), '\n', ' ');
  return fmt::format("'{}{}'", shown, end < text.size() ? "..." : "");
}

std::string cite_some(const std::vector<std::string>& texts, std::size_t most) {
  std::vector<std::string> shown;
  for (std::size_t k = 0; k < std::min(texts.size(), most); ++k) shown.push_back(cite(texts[k]));
  return join(shown, ", ") +
         (texts.size() > most ? fmt::format(" and {} more", texts.size() - most) : "");
}

std::string shell_word(std::string_view text) {
  if (!text.empty() && text.find_first_of(" \t\n!\"#$&'()*;<>?[\\]^`{|}~") == text.npos) {
    return std::string(text);
  }
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return word + "'";
}

std::string how_many(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace epiweave
