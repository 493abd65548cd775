local P, R, S, V, B = lpeg.P, lpeg.R, lpeg.S, lpeg.V, lpeg.B
local C, Cb, Cc, Cf, Cg, Cp, Cs, Ct = lpeg.C, lpeg.Cb, lpeg.Cc, lpeg.Cf, lpeg.Cg, lpeg.Cp, lpeg.Cs, lpeg.Ct

local function show(value)
  if type(value) ~= "table" then return tostring(value) end
  local parts = {}
  for key, member in pairs(value) do parts[#parts + 1] = key .. "=" .. show(member) end
  table.sort(parts)
  return "{" .. table.concat(parts, ",") .. "}"
end
local function say(...) texio.write_nl("log", select("#", ...) .. " " .. show { ... }) end

local word, number, space = R("az", "AZ") ^ 1, R "09" ^ 1 / tonumber, S " \t" ^ 0
say(word:match "hello world")
say(word:match "1")
say(lpeg.match(P(3) * -1, "abc"), lpeg.match(-P(3), "ab"), lpeg.match(P(-2), "a"), lpeg.match(true, ""))
say((P "a" ^ -2 * Cp()):match "aaa", (P "a" ^ 2):match "a", word:match("12ab", 3), word:match("12ab", -1))
say(((1 - S ",;") ^ 0 * #P ","):match "x y,z", (P "ab" * B "b" * C(1)):match "abc")
say(C(C(1) * C(C(1) * 1)):match "abc")
say(Ct((C(word) * space) ^ 0 * Cg(number, "last")):match "one two 3")
say(Cs((P "a" / "<%0>" + C "b" * C "c" / "%2%1%%" + P "d" / { d = 4 } + P "e" / {} + 1) ^ 0):match "abcdef")
say((C(1) * C(1) / 2):match "xy", (C(1) / 0):match "x", Cc(nil, false, 1):match "")
say(Cf(number * ("," * number) ^ 0, function(sum, next) return sum + next end):match "1,2,39")
say(Cf(Ct "" * (Cg(C(word) * "=" * number) * space) ^ 0, rawset):match "a=1 b=2")
say((Cg(C(1) * C(1), "pair") * Cb "pair" * lpeg.Carg(2)):match("pq", 1, "first", "second"))

local level = "[" * Cg(P "=" ^ 0, "level") * "["
local close = lpeg.Cmt("]" * C(P "=" ^ 0) * "]" * Cb "level", function(_, _, one, other) return one == other end)
say((level * C((1 - close) ^ 0) * close):match "[=[a]]b]=]")
say((P(function(_, at) return at + 2, "skipped" end) * C(1)):match "abc")

local function apply(left, operator, right) return operator == "+" and left + right or left * right end
local sum = P {
  "sum",
  sum = Cf(V "product" * Cg(C "+" * V "product") ^ 0, apply),
  product = Cf(V "factor" * Cg(C "*" * V "factor") ^ 0, apply),
  factor = number + "(" * V "sum" * ")",
}
say(sum:match "2+3*(4+1)", P { "(" * ((1 - S "()") + V(1)) ^ 0 * ")" }:match "(a(b)c)d", lpeg.type(sum), lpeg.type "x")
say((lpeg.locale().alpha ^ 1):match "ab1", (pcall(function() return (P "a" ^ 0) ^ 0 * V "absent" / 1 and P { V "absent" }:match "" end)))
texio.write_nl("log", "")
